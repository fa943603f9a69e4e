using System.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;
using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Reading;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>One value of a row. <paramref name="Label"/> is the text of a label, and NaN is null.</summary>
internal sealed record InspectedValue(ColumnSpec Column, double Value, string? Label);

/// <summary>The derivatives with respect to the state as it was <paramref name="Delay"/> ago, a row for each equation.</summary>
internal sealed record Jacobian(double Delay, double[][] Rows);

/// <summary>
/// <paramref name="Verdict"/> has the row's class and the like. <paramref name="Minors"/> are the leading principal minors
/// of a map's I - J, which equal those of I - S J S for any diagonal S of signs.
/// </summary>
internal sealed record InspectedEquilibrium(
    string Name, double[] State, IReadOnlyList<InspectedValue> Verdict, IReadOnlyList<Complex> Eigenvalues,
    IReadOnlyList<Jacobian> Jacobians, IReadOnlyList<double> Minors);

/// <summary>One point explained: the rows that a sweep would give for it, with the matrices behind them.</summary>
internal sealed class Inspection
{
    private readonly ModelSweep sweep;
    private readonly Dictionary<string, double> known = [];

    /// <summary>Explains a study from <see cref="StudyReader.ForModel"/>.</summary>
    public Inspection(Study study, Backend backend)
    {
        sweep = study.Sweeps[0];
        var rows = new BlockResult(study, sweep);
        using (var analysis = backend.Analyse(study, sweep))
        using (var evaluator = analysis.CreateEvaluator())
            evaluator.Evaluate(new PointBatch(sweep.Design).Take(0, 1), rows, CancellationToken.None);

        for (var axis = 0; axis < sweep.Design.Axes.Count; axis++)
            known[sweep.Design.Axes[axis].Name] = rows.Points.Columns[axis + 1].Values[0];
        Initial = [.. sweep.Initial.Select(start => start.From.Evaluate(leaf => ValueOf(leaf.Name)))];
        Findings = [.. Cells(rows.Points, 0).Where(cell => cell.Column is { Fixed: true, Type: not ColumnType.Index })];
        var equilibria = rows.Tables.GetValueOrDefault(TableKind.Equilibria);
        Equilibria = [.. Enumerable.Range(0, equilibria?.Count ?? 0).Select(row => Explain(Cells(equilibria!, row)))];
    }

    public Model Model => sweep.Model;
    public double[] Initial { get; }

    /// <summary>The result columns of <c>points</c>.</summary>
    public IReadOnlyList<InspectedValue> Findings { get; }
    public IReadOnlyList<InspectedEquilibrium> Equilibria { get; }

    /// <summary>The value of a parameter or an axis.</summary>
    public double ValueOf(string name) =>
        known.TryGetValue(name, out var value) ? value : known[name] = sweep.Settings[name].Evaluate(leaf => ValueOf(leaf.Name));

    private static List<InspectedValue> Cells(RowBlock block, int row) =>
    [
        .. block.Columns.Select(column =>
            new InspectedValue(column.Spec, column.Values[row],
                column.Spec.Type is ColumnType.Label ? column.LabelAt(row) : null)),
    ];

    private static double[] Minors(double[][] jacobian)
    {
        var g = DenseMatrix.CreateIdentity(jacobian.Length) - DenseMatrix.OfRowArrays(jacobian);
        return [.. Enumerable.Range(1, jacobian.Length).Select(order => g.SubMatrix(0, order, 0, order).Determinant())];
    }

    private InspectedEquilibrium Explain(List<InspectedValue> row)
    {
        double[] state = [.. row.Where(cell => !cell.Column.Fixed).Select(cell => cell.Value)];
        var results = row.Skip(2).Where(cell => cell.Column.Fixed)
            .ToLookup(cell => cell.Column.Name.StartsWith("eig_", StringComparison.Ordinal));
        var eigenvalues = results[true].Chunk(2).Select(parts => new Complex(parts[0].Value, parts[1].Value));
        var jacobians = Jacobians(state);
        return new(
            row[1].Label!, state, [.. results[false]], [.. eigenvalues.Where(value => !Complex.IsNaN(value))], jacobians,
            Model.Kind == ModelKind.Map && !ModelLimits.IsLarge(Model) ? Minors(jacobians[0].Rows) : []);
    }

    private List<Jacobian> Jacobians(double[] state)
    {
        var equations = Dynamics.Of(sweep).Equations;
        var coordinates = Model.Variables.Zip(state).ToDictionary();
        return
        [
            .. Model.Delays.Prepend(Expr.Zero).Select(delay => new Jacobian(At(delay), Array.ConvertAll(
                Derivative.Jacobian(equations, [.. Model.Variables.Select(variable => Expr.Delayed(variable, delay))]),
                row => Array.ConvertAll(row, At)))),
        ];

        // At rest, a delayed variable has its present value.
        double At(Expr expression) => expression.Evaluate(
            leaf => leaf.Op == Op.Time ? 0 : coordinates.TryGetValue(leaf.Name, out var value) ? value : ValueOf(leaf.Name));
    }
}
