using System.Numerics;
using Sweep.Studies;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Stability;

public class CharacteristicRootTests
{
    [Theory]
    [InlineData("hutchinson", Math.PI / 2, 1)]
    [InlineData("mackey-glass", 4.7081962894, 0.3872983346)]
    public void A_Hopf_point_is_located_to_a_millionth(string model, double tau, double frequency)
    {
        var computed = new Computed(
            $"model: {model}\ngrid: {{tau: [{Text(tau - 1e-7)}, {Text(tau + 1e-7)}]}}\nstability: {{eigenvalues: true}}");
        Assert.Equal(["E1", "none"], computed.Points.Select(point => point.Label("regime")));
        Assert.Equal([0, 2], new[] { computed.Equilibria[1]["n_unstable"], computed.Equilibria[3]["n_unstable"] });
        Labelled(computed.Equilibria[1], "class", "stable-focus");
        Near(frequency, computed.Equilibria[1]["eig_im_1"], 1e-6);
    }

    [Fact]
    public void The_leading_root_of_a_scalar_equation_is_Lamberts() => Assert.All(new Computed(
        Inline("dde", "x: a*x + b*x(t - tau)", "x: 1", "a: 0, b: 0, tau: 1", equilibria: "E0: {}") + """
        sample: {count: 512, over: {a: {from: -3, to: 1}, b: {from: -4, to: 3}, tau: {from: 1e-4, to: 30, scale: log}}}
        stability: true
        """).Points, point => Near(Rightmost(point["a"], point["b"], point["tau"]), point["leading"], 1e-8, 1e-9, point));

    // Two scalar equations, seen in the coordinates x + y and x - y.
    [Fact]
    public void Several_delays_may_be_unequal_equal_tiny_or_zero() => Assert.All(new Computed(Inline("dde", """
        x: -0.3*x - (x(t - p) + y(t - p))/2 - (x(t - q) - y(t - q))/4;
        y: -0.3*y - (x(t - p) + y(t - p))/2 + (x(t - q) - y(t - q))/4
        """, "x: 1, y: 0", "p: 1, q: 1", equilibria: "E0: {}") + """
        grid: {p: [0, 1e-12, 1e-5, 0.4, 1, 3, 10], q: [0, 1e-9, 0.4, 3, 25]}
        stability: true
        """).Points, point =>
        Near(Math.Max(Rightmost(-0.3, -1, point["p"]), Rightmost(-0.3, -0.5, point["q"])), point["leading"], 1e-8, 0, point));

    // A pair of roots of x' = -x(t - tau) crosses the axis at each tau = pi/2 + 2 pi k.
    [Fact]
    public void Unstable_roots_are_counted() => Assert.Equal([0, 2, 4, 8, 20],
        new Computed("model: hutchinson\ngrid: {tau: [1, 5, 10, 25, 60]}\nstability: true").Equilibria
            .Where(row => row["N"] > 0).Select(row => row["n_unstable"]));

    // At the blowflies' origin hundreds of roots are unstable.
    [Fact]
    public void Roots_too_many_to_count_still_give_a_class()
    {
        var computed = new Computed(Population("dde", "N: 8*N(t - tau)*exp(-N(t - tau)) - 0.2*N", "N: 1", "tau: 1")
            + "grid: {tau: [30, 200]}\nstability: true");
        Assert.All(computed.Points, point => Assert.Equal(("ok", "none"), (point.Label("status"), point.Label("regime"))));
        foreach (var (row, point) in computed.Equilibria.Where(row => row["N"] == 0).Zip(computed.Points))
        {
            Assert.Equal(("unstable-node", double.NaN), (row.Label("class"), row["n_unstable"]));
            Near(Rightmost(-0.2, 8, point["tau"]), row["leading"], 1e-8);
        }
    }

    // A very fast stage only passes its input on, which leaves Hutchinson's equation.
    [Fact]
    public void A_fast_variable_hides_no_root() => Assert.All(new Computed(
        Inline("dde", "x: -y(t - tau); y: 1e7*(x - y)", "x: 1, y: 1", "tau: 1", equilibria: "E0: {}")
        + "grid: {tau: [0.2, 1, 2, 10]}\nstability: true").Points,
        point => Near(Rightmost(0, -1, point["tau"]), point["leading"], 0, 1e-6, point));

    // a + W(b tau exp(-a tau)) / tau on the principal branch, by Newton's method along a path from 0 above the branch cut.
    private static double Rightmost(double a, double b, double tau)
    {
        if (tau == 0)
            return a + b;
        var (z, w) = (b * tau * Math.Exp(-a * tau), Complex.Zero);
        for (var i = -2000; i < 50; i++)
        {
            var along = Complex.Exp(new(Math.Min(0.06 * i, 0), (z < 0 ? -1 : 0) * Math.Clamp(-0.02 * i, 0, 1)));
            w -= (w - z * along * Complex.Exp(-w)) / (1 + w);
        }
        return a + w.Real / tau;
    }
}
