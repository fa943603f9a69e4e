using System.Numerics;
using Sweep.Models;
using Sweep.Pipeline;
using Sweep.Results;

namespace Sweep.Cli.Output;

/// <summary>One point, explained for people. A large model's lists and matrices are cut short; the JSON has them whole.</summary>
internal static class InspectionText
{
    private const int Digits = 9, ItemsShown = 24, MatrixShown = 8;
    private static readonly string[] Measures = ["final", "mean", "min", "max"];

    public static string Of(Inspection point)
    {
        var (page, model) = (new Page(), point.Model);
        var found = point.Findings.ToLookup(cell => cell.Column.Name);
        page.Line($"{model.Name} ({model.Kind.Word()})");
        if (model.Parameters.Count > 0)
            page.Line("at " + Named(model.Parameters.Select(p => p.Name), model.Parameters.Select(p => point.ValueOf(p.Name))));
        var listed = $"Equilibria: {point.Equilibria.Count}. Stable: {Text(found["regime"].FirstOrDefault())}.";
        page.Line($"\n{(found.Contains("regime") ? listed : "Equilibria: not sought at this size.")} "
            + $"Status: {Text(found["status"].First())}.");
        foreach (var equilibrium in point.Equilibria)
            WriteEquilibrium(page, model, equilibrium);
        if (!found.Contains("attractor"))
            return page.ToString();

        page.Line("\nThe long run, from " + Named(model.Variables, point.Initial));
        string[] shown = ["attractor", "period", "reached", "survivors", "followed_to", "lyapunov", "lyapunov_error"];
        page.Table("l", shown
            .SelectMany(name => found[name]).Where(cell => !double.IsNaN(cell.Value))
            .Select(cell => new[] { cell.Column.Name, Text(cell) }), "  ");
        page.Table("lr", model.Variables.Take(ItemsShown)
            .Select(variable =>
                (string[])[variable, .. Measures.Select(measure => Text(found[$"{measure}_{variable}"].FirstOrDefault()))])
            .Prepend(["", .. Measures]), "  ");
        if (model.Variables.Count > ItemsShown)
            page.Line($"  and {model.Variables.Count - ItemsShown} more");
        return page.ToString();
    }

    private static void WriteEquilibrium(Page page, Model model, InspectedEquilibrium equilibrium)
    {
        var verdict = equilibrium.Verdict.ToDictionary(cell => cell.Column.Name);
        List<string[]> rows =
        [
            ["state", Named(model.Variables, equilibrium.State)],
            [model.Kind == ModelKind.Map ? "spectral radius" : "largest real part", Text(verdict["leading"])],
            [model.Kind == ModelKind.Dde ? "rightmost roots" : "eigenvalues", List(equilibrium.Eigenvalues.Select(Text))],
        ];
        if (model.Kind == ModelKind.Map && verdict.TryGetValue("m_matrix", out var test))
        {
            rows.Add(["minors of I - J", List(equilibrium.Minors.Select(Text))]);
            rows.Add(["M-matrix test", double.IsNaN(test.Value) ? "does not apply" : test.Value != 0 ? "passes" : "fails"]);
        }
        page.Line($"\n{equilibrium.Name}: {Text(verdict["class"])}");
        page.Table("l", rows, "  ");
        var (shown, size) = (model.Variables.Take(MatrixShown).ToList(), model.Variables.Count);
        foreach (var jacobian in equilibrium.Jacobians)
        {
            var delay = ReferenceEquals(jacobian, equilibrium.Jacobians[0]) ? "" : $" at delay {Text(jacobian.Delay)}";
            var cut = size > MatrixShown ? $" (the first {MatrixShown} of {size} rows and columns)" : "";
            page.Line($"  Jacobian{delay}{cut}");
            page.Table("lr", shown
                .Select((variable, row) =>
                    (string[])[variable, .. jacobian.Rows[row].Take(MatrixShown).Select(entry => Figures.Real(entry))])
                .Prepend(["", .. shown]), "    ");
        }
    }

    private static string Text(InspectedValue? cell) => cell?.Label ?? Text(cell?.Value ?? double.NaN);
    private static string Text(double value) => Figures.Real(value, Digits);

    private static string Text(Complex value) =>
        Text(value.Real)
            + (value.Imaginary == 0 ? "" : $" {(value.Imaginary < 0 ? '-' : '+')} {Text(Math.Abs(value.Imaginary))}i");

    private static string Named(IEnumerable<string> names, IEnumerable<double> values) =>
        List(names.Zip(values, (name, value) => $"{name} = {Text(value)}"));

    private static string List(IEnumerable<string> items)
    {
        List<string> all = [.. items];
        return string.Join(", ", all.Take(ItemsShown)) + (all.Count > ItemsShown ? $" and {all.Count - ItemsShown} more" : "");
    }
}
