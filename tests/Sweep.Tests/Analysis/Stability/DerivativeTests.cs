using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Stability;

public class DerivativeTests
{
    // Each form is defined for all arguments, so that any nesting of them is too.
    private static readonly (string Text, Func<double, double, double> Value)[] Forms =
    [
        ("A + B", (a, b) => a + b), ("A - B", (a, b) => a - b), ("A*B", (a, b) => a * b), ("-A", (a, _) => -a),
        ("A/(1 + B^2)", (a, b) => a / (1 + b * b)), ("A^3", (a, _) => a * a * a),
        ("(2 + sin(A))^-2", (a, _) => Math.Pow(2 + Math.Sin(a), -2)),
        ("(1 + A^2)^cos(B)", (a, b) => Math.Pow(1 + a * a, Math.Cos(b))),
        ("pow(2, tanh(A))", (a, _) => Math.Pow(2, Math.Tanh(a))),
        ("exp(-A^2)", (a, _) => Math.Exp(-a * a)), ("log(1 + abs(A))", (a, _) => Math.Log(1 + Math.Abs(a))),
        ("log10(2 + A^2)", (a, _) => Math.Log10(2 + a * a)), ("sqrt(1 + A^2)", (a, _) => Math.Sqrt(1 + a * a)),
        ("tan(sin(A))", (a, _) => Math.Tan(Math.Sin(a))), ("min(A, B)", Math.Min), ("max(A, B)", Math.Max),
        ("if(A < 0.6, A*B, B)", (a, b) => a < 0.6 ? a * b : b), ("floor(A + 0.3)*B", (a, b) => Math.Floor(a + 0.3) * b),
        ("mod(A + 0.1, 2 + cos(B))", (a, b) => a + 0.1 - (2 + Math.Cos(b)) * Math.Floor((a + 0.1) / (2 + Math.Cos(b)))),
    ];

    // x' = f(x) - f(c) rests at c, where its one eigenvalue is the derivative of f.
    [Fact]
    public void Derivatives_of_random_expressions_match_finite_differences()
    {
        var (random, compared) = (new Random(2), 0);
        for (var trial = 0; trial < 60; trial++)
        {
            var (text, f) = Draw(random, 3, trial % Forms.Length);
            var rows =
                new Computed(Inline("ode", $"y: {text.Replace("§", "y")} - {text.Replace("§", "c")} + y - c", "y: 1", "c: 1",
                equilibria: "E: {y: c}") + "grid: {c: {from: -1.913, to: 2.071, count: 16}}\nstability: true").Points;
            foreach (var row in rows)
            {
                double Slope(double h) => (f(row["c"] + h) - f(row["c"] - h)) / (2 * h);
                if (Math.Abs(Slope(1e-5) - Slope(2e-5)) > 1e-7 * (1 + Math.Abs(Slope(1e-5))))
                    continue;
                Near(Slope(1e-5), row["leading"] - 1, 1e-6, 1e-6, $"{text} at {row}");
                compared++;
            }
        }
        Assert.InRange(compared, 900, 960);
    }

    private static (string Text, Func<double, double> Value) Draw(Random random, int depth, int form)
    {
        if (depth == 0)
        {
            var factor = random.Next(1, 30) / 16.0;
            return random.Next(4) == 0 ? ($"({Text(factor)})", _ => factor) : ($"({Text(factor)}*§)", x => factor * x);
        }
        var (a, b) = (Draw(random, depth - 1, random.Next(Forms.Length)), Draw(random, depth - 1, random.Next(Forms.Length)));
        return ($"({Forms[form].Text.Replace("A", a.Text).Replace("B", b.Text)})", x =>
            Forms[form].Value(a.Value(x), b.Value(x)));
    }
}
