using Sweep.Studies;
using Xunit.Abstractions;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.LongRun;

/// <summary>Every label over a plane of parameters, against <see cref="ReturnMap"/>.</summary>
public class PlaneTests(ITestOutputHelper output)
{
    private const int Side = 8;

    // Beddington, Free and Lawton (1975), in logarithms. A parasitoid that has died out is held where it does not matter.
    [Fact]
    public void Host_and_parasitoid() =>
        Check(Population("map", "H: H*exp(a*(1 - H) - b*P); P: H*(1 - exp(-b*P))", "H: 0.5, P: 0.1", "a: 1, b: 1"),
            (0.31, 3.02), (1.21, 4.03), 5 * Side, [Math.Log(0.5), Math.Log(0.1)], (r, attack) => new(x =>
            {
                var (host, risk) = (Math.Exp(x[0]), attack * Math.Exp(x[1]));
                var attacked = risk < 1e-6 ? Math.Log(attack) + x[1] - risk / 2 : Math.Log(1 - Math.Exp(-risk));
                (x[0], x[1]) = (x[0] + r * (1 - host) - risk, Math.Max(x[0] + attacked, -600));
                return 1;
            }, 20_000));

    // Hastings and Powell (1991). A return is a peak of the top predator.
    [Fact]
    public void Food_chain() =>
        Check(Population("ode",
            "X: X*(1 - X) - 5*X*Y/(1 + a*X); Y: 5*X*Y/(1 + a*X) - 0.1*Y*Z/(1 + 2*Y) - 0.4*Y; Z: 0.1*Y*Z/(1 + 2*Y) - b*Z",
            "X: 0.8, Y: 0.2, Z: 8", "a: 1, b: 1"), (2.01, 3.6), (0.008, 0.013), Side, [0.8, 0.2, 8], (saturation, death) =>
            {
                void Rates(double t, ReadOnlySpan<double> x, Span<double> rate)
                {
                    var (grazed, eaten) = (5 * x[0] * x[1] / (1 + saturation * x[0]), 0.1 * x[1] * x[2] / (1 + 2 * x[1]));
                    (rate[0], rate[1], rate[2]) = (x[0] * (1 - x[0]) - grazed, grazed - eaten - 0.4 * x[1], eaten - death * x[2]);
                }
                return new(x => UntilFallsTo(Rates, x, death / (0.1 - 2 * death)), 200);
            });

    [Fact]
    public void Forced_epidemic() =>
        Check(Population("ode", "S: 0.02*(1 - S) - 28.1*a*(1 + b*cos(2*pi*t))*S*I; I: 28.1*I*(a*(1 + b*cos(2*pi*t))*S - 1)",
            "S: 0.06, I: 0.001", "a: 1, b: 0"), (12, 24), (0.02, 0.5), Side, [0.06, Math.Log(0.001)], (r0, season) =>
            new(ReturnMap.Stroboscopic((t, x, rate) =>
            {
                var reproduction = r0 * (1 + season * Math.Cos(Math.Tau * t)) * x[0];
                (rate[0], rate[1]) = (0.02 * (1 - x[0]) - 28.1 * reproduction * Math.Exp(x[1]), 28.1 * (reproduction - 1));
            }, 1, 150), 400));

    [Fact]
    public void Forced_pendulum() =>
        Check(Inline("ode", "angle: spin; spin: a*cos(2*t/3) - spin/b - sin(angle)", "angle: 0.1, spin: 0", "a: 1, b: 2"),
            (0.9, 1.6), (1.5, 3), Side, [0.1, 0], (drive, quality) => new(ReturnMap.Stroboscopic((t, x, rate) =>
                (rate[0], rate[1]) = (x[1], drive * Math.Cos(2 * t / 3) - x[1] / quality - Math.Sin(x[0])), 3 * Math.PI, 150),
                400, Wraps: true));

    // Follows a flow until its second variable falls through a level, and lands on that by Newton's method.
    private static double UntilFallsTo(ReturnMap.Rates f, double[] x, double level)
    {
        const double Step = 0.05;
        var rate = new double[x.Length];
        for (var time = Step; time < 5000; time += Step)
        {
            var above = x[1] > level + 1e-10;
            ReturnMap.RungeKutta(f, 0, x, Step);
            if (!above || x[1] > level + 1e-10)
                continue;
            for (var i = 0; i < 4; i++)
            {
                f(0, x, rate);
                time += (level - x[1]) / rate[1];
                ReturnMap.RungeKutta(f, 0, x, (level - x[1]) / rate[1]);
            }
            return rate.Max(Math.Abs) < 1e-8 ? double.NaN : time;
        }
        return double.NaN;
    }

    private void Check(
        string model, (double From, double To) a, (double From, double To) b, int side, double[] start,
        Func<double, double, ReturnMap> independent)
    {
        string Axis((double From, double To) range) => $"{{from: {Text(range.From)}, to: {Text(range.To)}, count: {side}}}";
        var points = new Computed(model + $"grid: {{a: {Axis(a)}, b: {Axis(b)}}}\nlongrun: {{measure: [attractor]}}").Points;
        output.WriteLine(string.Join(", ", points.CountBy(point => point.Label("attractor"))));
        var named = points.FindAll(point => point.Label("attractor") != "unresolved");
        var wrong = named.FindAll(point =>
            !independent(point["a"], point["b"]).Confirms(start, point.Label("attractor"), point["period"]));
        Assert.True(wrong.Count == 0, $"{wrong.Count} labels are not borne out:\n{string.Join("\n", wrong.Take(10))}");
        Assert.True(points.Count - named.Count <= 0.003 * points.Count, string.Join("\n", points.Except(named).Take(10)));
    }
}
