namespace Sweep.Benchmarks.Sections;

/// <summary>How long a large model takes to its first result. Each study has one point, which soon comes to rest.</summary>
internal static class Compiling
{
    public static void LargeModels(Bench bench)
    {
        Bench.Table("One point, from start to exit, with the default analysis", "Model", "Seconds", "Peak memory (MB)", "Target");
        Timed Run(string study) => bench.Repeat(() => bench.Sweep(study));
        void Row(string name, Timed run, string target = "") =>
            Bench.Row(name, $"{run.Seconds:F1}", $"{run.Megabytes:F0}", target);

        Timed ring = Run(Ring(200)), shorter = Run(LongEquation(750)), longer = Run(LongEquation(3000));
        Row("A ring of 200 variables", ring, bench.Target("5 s", ring.Seconds < 5));
        Row("A ring of 1,024 variables", Run(Ring(1024)));
        Row("An equation of 750 terms", shorter);
        Row("An equation of 3,000 terms", longer, bench.Target("4 times the last", longer.Seconds < 4 * shorter.Seconds));
    }

    private static string Ring(int variables) => $$"""
        model:
          kind: ode
          parameters: {n: {{variables / 2}}, K: 1.5, D: 0.1}
          equations:
            x[i = 1..n]: x[i]*(1 - x[i]/K) - x[i]*y[i]/(1 + x[i]) + D*(x[mod(i, n) + 1] - 2*x[i] + x[mod(i - 2, n) + 1])
            y[i = 1..n]: y[i]*(x[i]/(1 + x[i]) - 0.4) + D*(y[mod(i, n) + 1] - 2*y[i] + y[mod(i - 2, n) + 1])
          initial:
            x[i = 1..n]: 1 + 0.1*sin(i)
            y[i = 1..n]: 0.5
          domain: nonnegative
        """;

    private static string LongEquation(int terms) => $$"""
        model:
          kind: ode
          parameters: {a: 1}
          equations:
            x: a - x - sum(k = 1..{{terms}}, k/1e7*x^2)
          initial: {x: 1}
          domain: nonnegative
        """;
}
