using Sweep.Expressions;
using Sweep.Models.Reading;

namespace Sweep.Models.Importing.Xpp;

/// <summary>
/// XPP takes whole periods off a variable that <c>@ fold</c> names, and Sweep lets an angle run on. The two agree only where
/// the equations have that period.
/// </summary>
internal static class XppAngles
{
    // An option takes only a numeral, so 2π is typed to three digits or more.
    private const double TypedTurn = 1e-3;

    // Far above rounding error, and far below what a wrong period changes.
    private const double Agreement = 1e-7;

    private const int Trials = 16;

    public static Syntax Period(double typed) => Math.Abs(typed / Math.Tau - 1) < TypedTurn
        ? Compose.Infix(Compose.Number(2), "*", Compose.Name("pi")) : Compose.Number(typed);

    /// <summary>The angles whose period the equations lack, judged at the default parameters and at scattered states.</summary>
    public static List<string> Aperiodic(ImportedModel imported)
    {
        // Any other fault is reported when the translation is read in earnest.
        var faults = new Faults();
        var model = new ImportedText(imported, "model").Load(faults) is { } root ? ModelReader.Read(root, "model", faults) : null;
        return model is null || faults.Count > 0 ? [] : [.. model.Angles.Keys.Where(angle => !Repeats(model, angle))];
    }

    private static bool Repeats(Model model, string angle)
    {
        var (random, period) = (new Random(1), PortableMath.Evaluate(model.Angles[angle]));
        var terms = (model.Noise?.Equations ?? model.Equations).Concat(model.Noise?.Diffusion ?? []).ToList();
        for (var trial = 0; trial < Trials; trial++)
        {
            var values = model.Parameters.ToDictionary(parameter => Expr.Symbol(parameter.Name), parameter => parameter.Default);
            double Value(Expr leaf) =>
                values.TryGetValue(leaf, out var value) ? value : values[leaf] = period * random.NextDouble();
            foreach (var (index, term) in terms.Index())
            {
                var here = term.Evaluate(Value);
                var change = term.Evaluate(leaf => Value(leaf) + (leaf.Name == angle ? period : 0)) - here;
                if (model.Kind == ModelKind.Map && model.Angles.TryGetValue(model.Variables[index], out var turn))
                    change = Math.IEEERemainder(change, PortableMath.Evaluate(turn));
                if (Math.Abs(change) > Agreement * (Math.Abs(here) + period))
                    return false;
            }
        }

        return true;
    }
}
