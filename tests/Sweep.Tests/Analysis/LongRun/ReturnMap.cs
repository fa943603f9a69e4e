namespace Sweep.Tests.Analysis.LongRun;

/// <summary>
/// A plain check of a label that shares no code with the engine: a return map iterated for a long time beside a neighbour.
/// </summary>
/// <param name="Next">Takes a state to its next return, in place, and gives the time that took: NaN if it is at rest.</param>
/// <param name="Returns">The length of the shortest transient, and of the shortest observation after it.</param>
/// <param name="Wraps">Whether the first variable is an angle.</param>
internal sealed record ReturnMap(Func<double[], double> Next, int Returns, bool Wraps = false)
{
    public delegate void Rates(double t, ReadOnlySpan<double> x, Span<double> rate);

    public static void RungeKutta(Rates f, double t, Span<double> x, double h)
    {
        Span<double> rate = stackalloc double[x.Length], stage = stackalloc double[x.Length], sum = stackalloc double[x.Length];
        x.CopyTo(stage);
        for (var k = 0; k < 4; k++)
        {
            f(t + (k == 0 ? 0 : k == 3 ? h : h / 2), stage, rate);
            for (var i = 0; i < x.Length; i++)
            {
                sum[i] += (k is 1 or 2 ? 2 : 1) * rate[i];
                stage[i] = x[i] + (k == 2 ? h : h / 2) * rate[i];
            }
        }
        for (var i = 0; i < x.Length; i++)
            x[i] += h / 6 * sum[i];
    }

    public static Func<double[], double> Stroboscopic(Rates f, double period, int steps) => x =>
    {
        for (var step = 0; step < steps; step++)
            RungeKutta(f, step * period / steps, x, period / steps);
        return period;
    };

    /// <summary>
    /// Whether an orbit from the start bears the label out. A chaotic transient can end on any of several attractors and take
    /// any time to do so, so starts that differ by a solver's error are tried too, and for longer.
    /// </summary>
    public bool Confirms(double[] start, string label, double period) => Enumerable.Range(0, 12).Any(attempt =>
        Shows([.. start.Select(value => value + 1e-8 * attempt)], Returns << Math.Min(attempt, 7), label, period));

    private bool Shows(double[] x, int transient, string label, double period)
    {
        for (var i = 0; i < transient; i++)
        {
            if (double.IsNaN(Next(x)))
                return label == "fixed-point";
        }
        const double Gap = 1e-7;
        double[] first = [.. x], neighbour = [.. x.Select(value => value + Gap)];
        double growth = 0, time = 0, closed = double.NaN;
        for (var i = 0; i < Math.Max(Returns, transient / 4); i++)
        {
            time += Next(x);
            Next(neighbour);
            var apart = Math.Max(Distance(x, neighbour), 1e-15);
            // The neighbour starts off the section, so its first return says nothing of growth.
            growth += i == 0 ? 0 : Math.Log(apart / Gap);
            for (var j = 0; j < x.Length; j++)
                neighbour[j] = x[j] + (neighbour[j] - x[j] + 1e-16) * Gap / apart;
            if (double.IsNaN(closed) && Distance(x, first) < 1e-6)
                closed = time;
        }
        return label switch
        {
            "fixed-point" => closed == 1,
            "cycle" => growth < 0 && Math.Abs(closed / period - 1) < 1e-4,
            "chaotic" => growth > 30 && double.IsNaN(closed),
            "quasiperiodic" => Math.Abs(growth) < 10 && !(closed < 500),
            _ => false,
        };
    }

    private double Distance(double[] a, double[] b) =>
        a.Select((value, i) => Math.Abs(i == 0 && Wraps ? Math.IEEERemainder(value - b[i], Math.Tau) : value - b[i])).Max();
}
