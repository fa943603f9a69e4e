namespace Sweep.Benchmarks.Sections;

/// <summary>What most people run, which has no peer.</summary>
internal static class Analyses
{
    private const string Search = "stability: {equilibria: search}", Default = Search + "\nlongrun: true";

    // A run this short is easily disturbed, and a median of few would move across the target.
    private const int StartUpRuns = 15;

    // Closed forms are withheld, as they would be from a user's own model.
    private static readonly (string Model, string Kind, string First, string Second, int SearchSide, int DefaultSide)[] Studies =
    [
        ("iteroparous-semelparous-competition", "map", "fx1: {from: 0.1, to: 30", "fy2: {from: 2, to: 100", 1024, 1024),
        ("rosenzweig-macarthur", "ode", "K: {from: 0.5, to: 4", "m: {from: 0.1, to: 0.45", 1024, 256),
        ("mackey-glass", "dde", "tau: {from: 2, to: 30", "beta: {from: 0.12, to: 0.3", 256, 64),
    ];

    public static void StartUp(Bench bench)
    {
        var runs = Math.Max(bench.Rounds, StartUpRuns);
        Bench.Table($"One point, from start to exit, with the default analysis; median of {runs}", "Model", "Seconds", "Target");
        foreach (var model in Studies.Select(study => study.Model).Prepend("logistic"))
        {
            var seconds = Timed.Median(Enumerable.Range(0, runs).Select(_ => bench.Sweep($"model: {model}"))).Seconds;
            Bench.Row(model, $"{seconds:F2}", bench.Target("0.5", seconds < 0.5));
        }
    }

    public static void Rates(Bench bench)
    {
        Bench.Table("Points a second", "Model", "Kind", "Search", "Default analysis, with the search");
        foreach (var (model, kind, first, second, searchSide, defaultSide) in Studies)
        {
            string Rate(string analysis, int side)
            {
                var run = bench.Repeat(() =>
                    bench.Sweep($"model: {model}\ngrid:\n  {first}, count: {side}}}\n  {second}, count: {side}}}\n{analysis}"));
                return $"{Bench.Points(run) / run.Seconds:N0}";
            }

            Bench.Row(model, kind, Rate(Search, searchSide), Rate(Default, defaultSide));
        }

        Curves.AgainstSearch(bench);
    }

    /// <summary>
    /// Beverton-Holt competitors, each feeling two neighbours or every other. Start-up is taken off by a run of no steps' worth.
    /// </summary>
    public static void ModelSizes(Bench bench)
    {
        Bench.Table("Time a step of one point on one thread", "Variables", "Coupling", "Terms", "ns a step", "ps a term");
        foreach (var (n, dense) in from dense in new[] { false, true } from n in new[] { 4, 16, 64 } select (n, dense))
        {
            IEnumerable<int> Felt(int i) => dense ? Enumerable.Range(0, n) : [(i + n - 1) % n, i, (i + 1) % n];
            string Crowding(int i) =>
                string.Join(" + ", Felt(i).Select(j => $"{(i == j ? 1 : 0.5 / n) + 1e-5 * (i * n + j)}*x{j}"));
            var terms = n * (Felt(0).Count() + 1);
            const int Points = 4096;
            var steps = 5_000_000 / terms;
            string Study(int transient) => $$$"""
                model:
                  name: community
                  kind: map
                  parameters: {r: 2}
                  equations: { {{{string.Join(", ", Enumerable.Range(0, n).Select(i => $"x{i}: r*x{i}/(1 + {Crowding(i)})"))}}} }
                  initial: { {{{string.Join(", ", Enumerable.Range(0, n).Select(i => $"x{i}: 0.1"))}}} }
                grid: {r: {from: 1.5, to: 5, count: {{{Points}}}}}
                longrun: {transient: {{{transient}}}, observe: 0, measure: [final], early_exit: false}
                """;
            var (idle, busy) =
                bench.Alternate(() => bench.Sweep(Study(1), threads: 1), () => bench.Sweep(Study(steps + 1), threads: 1));
            var nanoseconds = (busy.Seconds - idle.Seconds) * 1e9 / Points / steps;
            Bench.Row($"{n}", dense ? "dense" : "ring", $"{terms}", $"{nanoseconds:F1}", $"{1000 * nanoseconds / terms:F0}");
        }
        Compiling.LargeModels(bench);
    }
}
