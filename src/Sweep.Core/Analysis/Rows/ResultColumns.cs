using Sweep.Analysis.Measuring;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Analysis.Rows;

/// <summary><see cref="Index"/> is stored in 64 bits and <see cref="Count"/> in 32; a label is one of a few strings.</summary>
internal enum ColumnType { Real, Index, Count, Flag, Label, Text }

/// <summary>A column as the analysis names it. <paramref name="Fixed"/> is false where the user chose the whole name.</summary>
internal sealed record ColumnSpec(string Name, ColumnType Type, bool Fixed = true)
{
    /// <summary>Whether it is newer than the first release, so that a user's column of the same name keeps that name.</summary>
    public bool Yields => Fixed && ResultColumns.Later.Contains(Name);
}

/// <summary>The columns of each table, in order, before colliding names are told apart.</summary>
internal static class ResultColumns
{
    /// <summary>A dde has endlessly many characteristic roots; this many of the rightmost are reported.</summary>
    public const int DelayRoots = 6;

    public const string FailedRuns = "failed_runs";

    /// <summary>The fixed columns that the first release did not have.</summary>
    public static readonly string[] Later = ["all_equilibria", "followed_to", FailedRuns, "replicate"];

    private static readonly ColumnSpec Point = new("point", ColumnType.Index);
    private static readonly ColumnSpec Replicate = Count("replicate"), Status = new("status", ColumnType.Label);
    private static readonly ColumnSpec[] Outcome = [new("attractor", ColumnType.Label), Real("period")];

    public static IReadOnlyList<ColumnSpec> Of(TableKind table, Study study, ModelSweep sweep)
    {
        var model = sweep.Model;
        var axes = sweep.Design.Axes.Select(axis => Named(axis.Name));
        var variables = model.Variables.Select(Named);
        return table switch
        {
            TableKind.Points =>
            [
                Point, .. axes, .. sweep.Design.TextColumns.Select(name => new ColumnSpec(name, ColumnType.Text, false)),
                .. sweep.Columns.Select(column => Named(column.Name)), .. Findings(model, study.Stability, study.LongRun),
            ],
            TableKind.Equilibria =>
                [Point, new("equilibrium", ColumnType.Label), .. variables, .. Linearisation(model, study.Stability ?? new())],
            TableKind.Attractors =>
            [
                Point, .. Outcome, Real("basin_share"),
                .. Measured(model, Measures.Computed(study.LongRun)).Except(Outcome).OrderBy(column => column.Yields),
            ],
            TableKind.Trajectories =>
            [
                Point, .. study.LongRun?.Replicates is null ? [] : new[] { Replicate }, Real("t"), .. variables,
                .. study.LongRun?.Record?.DefinitionsOf(model).Select(Named) ?? [],
            ],
            TableKind.Replicates =>
            [
                Point, Replicate, .. sweep.RunColumns.Select(column => Named(column.Name)), Status,
                .. Measured(model, Measures.Asked(study.LongRun)),
            ],
            TableKind.Boundaries =>
            [
                Point, Label("along"), Label("type"), Label("name"), .. axes, .. variables, Real("frequency"),
                Label("criticality"), Real("period"),
            ],
            TableKind.Optima => [Point, Label("name"), Label("along"), .. axes, Real("value"), new("at_end", ColumnType.Flag)],
            _ => [Point, new("claim", ColumnType.Label), .. axes],
        };
    }

    /// <summary>The columns of <c>points</c> that the analyses fill, which claims and extra columns may read.</summary>
    public static IEnumerable<ColumnSpec> Findings(Model model, StabilityOptions? stability, LongRunOptions? longRun)
    {
        List<ColumnSpec> columns = [Status];
        if (stability is not null)
            columns.AddRange(Count("n_equilibria"), Count("n_stable"), new("regime", ColumnType.Label), Real("leading"));
        if (longRun is not null)
            columns.AddRange(Measured(model, Measures.Asked(longRun)));
        if (longRun?.Starts > 1)
            columns.Add(Count("n_attractors"));
        if (longRun?.Replicates is not null)
            columns.Add(Count(FailedRuns));
        if (stability is not null)
            columns.Add(new("all_equilibria", ColumnType.Flag));
        return columns.OrderBy(column => column.Yields);
    }

    public static int EigenvalueCount(Model model) =>
        model.Kind == ModelKind.Dde ? Math.Max(DelayRoots, model.Variables.Count) : model.Variables.Count;

    private static IEnumerable<ColumnSpec> Measured(Model model, List<Measure> measures) =>
        measures.SelectMany(measure => measure.Columns(model));

    private static List<ColumnSpec> Linearisation(Model model, StabilityOptions options)
    {
        List<ColumnSpec> columns =
            [new("class", ColumnType.Label), new("stable", ColumnType.Flag), Count("n_unstable"), Real("leading")];
        if (options.MMatrix)
            columns.Add(new("m_matrix", ColumnType.Flag));
        for (var i = 1; options.Eigenvalues && i <= EigenvalueCount(model); i++)
            columns.AddRange(Real($"eig_re_{i}"), Real($"eig_im_{i}"));
        return columns;
    }

    private static ColumnSpec Real(string name) => new(name, ColumnType.Real);
    private static ColumnSpec Label(string name) => new(name, ColumnType.Label);
    private static ColumnSpec Count(string name) => new(name, ColumnType.Count);
    private static ColumnSpec Named(string name) => new(name, ColumnType.Real, Fixed: false);
}
