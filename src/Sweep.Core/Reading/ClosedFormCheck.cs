using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Reading;

/// <summary>
/// Refuses a declared equilibrium that does not solve the equations. A residual is judged against its own rounding bound, so
/// a right form passes however its terms are scaled or cancel.
/// </summary>
internal sealed class ClosedFormCheck
{
    private const double Tolerance = 1e-9;
    private const int GenericPoints = 16;
    private const long MostOperations = 4_000_000;

    private readonly Model model;
    private readonly Tape forms, residuals;
    private readonly (int Form, int Residual)[] parameters;
    private readonly int[] state, rows;
    private readonly int[][] coordinates;
    private readonly int time;

    private ClosedFormCheck(Model model)
    {
        this.model = model;
        var rates = Graph.Substitute(model.Equations, leaf => leaf.Op == Op.Delayed ? Expr.Symbol(leaf.Name) : null);
        var changes = model.Kind == ModelKind.Map
            ? [.. rates.Zip(model.Variables, (next, variable) => next - Expr.Symbol(variable))] : rates;
        (forms, residuals) = (new(model.Equilibria.SelectMany(equilibrium => equilibrium.Coordinates)), new(changes));
        parameters = [.. model.Parameters.Select(parameter => Expr.Symbol(parameter.Name))
            .Select(p => (forms.Slot(p), residuals.Slot(p)))];
        state = [.. model.Variables.Select(variable => residuals.Slot(Expr.Symbol(variable)))];
        coordinates = [.. model.Equilibria.Select(equilibrium => equilibrium.Coordinates.Select(forms.Slot).ToArray())];
        (rows, time) = (Array.ConvertAll(changes, residuals.Slot), residuals.Slot(Expr.Time));
    }

    /// <summary>Checks at <paramref name="points"/>, each a value for every parameter, and at generic values near them.</summary>
    public static void Run(Model model, List<double[]> points, Faults faults)
    {
        if (model.Equilibria.Count == 0 || points.Count == 0)
            return;
        var check = new ClosedFormCheck(model);
        var cost = check.forms.Values.Length + (long)check.residuals.Values.Length * model.Equilibria.Count;
        var stride = (int)Math.Min(points.Count, 1 + cost * points.Count / MostOperations);
        var generic = Enumerable.Range(0, IsPiecewise(model) ? 0 : Math.Max(1, GenericPoints / stride))
            .Select(draw => Nudge(model, points[draw * points.Count / GenericPoints], draw));
        var wrong = new bool[model.Equilibria.Count];
        foreach (var point in points.Where((_, i) => i % stride == 0).Concat(generic))
        {
            check.SetParameters(point);
            for (var i = 0; i < wrong.Length; i++)
            {
                if (wrong[i] || check.Miss(i) is not var (row, residual))
                    continue;
                wrong[i] = true;
                var where = Probes.Describe(model.Parameters.Select((parameter, k) => (parameter.Name, point[k])));
                faults.Add(model.Equilibria[i].Position,
                    $"The closed form '{model.Equilibria[i].Name}' does not solve the equation of '{model.Variables[row]}': "
                    + $"it is off by {Probes.Short(residual)}{where}.",
                    "Correct it (a variable left out is 0), or remove 'equilibria' and let the search find them.");
            }
        }
    }

    // A form of a piecewise model may hold for its own piece only, and is then checked just where the study goes.
    private static bool IsPiecewise(Model model)
    {
        var piecewise = false;
        Graph.Fold<bool>(model.Equations, (node, operands) =>
        {
            var moves = operands.Contains(true) || (node.IsLeaf() && model.Variables.Contains(node.Name));
            piecewise |= moves && node.Op is Op.Less or Op.LessOrEqual or Op.Equal or Op.Min or Op.Max or Op.Abs or Op.Floor
                or Op.Mod or Op.Series;
            return moves;
        });
        return piecewise;
    }

    // Round defaults hide mistakes: at K = 1, both K and 1/K solve the logistic equation.
    private static double[] Nudge(Model model, double[] point, int draw) => [.. point.Select((value, i) =>
    {
        if (model.Glossary.Sizes.ContainsKey(model.Parameters[i].Name))
            return value;
        var change = (KeyedRandom.Uniform(0, draw, i) - 0.5) * 0.25 * (value == 0 ? 1 : value);
        return model.Parameters[i].Allows(value + change) ? value + change : model.Parameters[i].Allows(value - change)
            ? value - change : value;
    })];

    private void SetParameters(double[] point)
    {
        for (var i = 0; i < point.Length; i++)
        {
            forms.Set(parameters[i].Form, point[i]);
            residuals.Set(parameters[i].Residual, point[i]);
        }
        forms.Run();
    }

    /// <summary>The first equation that an equilibrium fails. Null also where it does not exist, or time matters.</summary>
    private (int Row, double Residual)? Miss(int equilibrium)
    {
        for (var i = 0; i < state.Length; i++)
        {
            var slot = coordinates[equilibrium][i];
            if (!double.IsFinite(forms.Values[slot]) || (model.Nonnegative && forms.Values[slot] < 0))
                return null;
            residuals.Set(state[i], forms.Values[slot], forms.Errors[slot]);
        }
        residuals.Set(time, 0);
        residuals.Run();
        for (var row = 0; row < rows.Length; row++)
        {
            var residual = residuals.Values[rows[row]];
            if (Math.Abs(residual) > Tolerance * residuals.Errors[rows[row]] + 1e-290)
                return DependsOnTime() ? null : (row, residual);
        }
        return null;
    }

    private bool DependsOnTime()
    {
        var atZero = Array.ConvertAll(rows, row => residuals.Values[row]);
        // From hundredths to millions, as a switch may come at any time.
        for (var t = 0.0137; time >= 0 && t < 1e7; t *= 1.37)
        {
            residuals.Set(time, t);
            residuals.Run();
            if (rows.Where((row, i) => residuals.Values[row] != atZero[i]).Any())
                return true;
        }
        return false;
    }
}
