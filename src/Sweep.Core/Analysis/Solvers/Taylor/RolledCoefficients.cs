using Sweep.Expressions;
using Sweep.Kernels;
using static Sweep.Kernels.Control;

namespace Sweep.Analysis.Solvers.Taylor;

/// <summary>Coefficients from a loop over the orders, whose code is no longer at a high order than at a low one.</summary>
internal sealed class RolledCoefficients : Coefficients
{
    // So many sums in one loop keep the multipliers busy, and still fit in registers.
    private const int SumsAtOnce = 4;

    private readonly Workspace[] variables;

    public RolledCoefficients(TaylorSystem system, State termValues, Real unit, State z, State rate, int order)
        : base(system, termValues)
    {
        variables = [.. z.Select(_ => new Workspace(order + 1))];
        for (var i = 0; i < z.Count; i++)
            variables[i].Store(0, new([z[i], unit * rate[i]]));

        bool IsVariable(TaylorFactor factor) => !factor.Weighted && system.Places.ContainsKey(factor.Term);
        var swinging = system.Swings.Select(swing => new TaylorFactor(swing.Term, false));
        TaylorFactor[] factors = [.. Recurrence.Factors.Union(swinging)];
        var series = factors.ToDictionary(
            factor => factor, factor => IsVariable(factor) ? variables[system.Places[factor.Term]] : new(order));
        var reciprocal = Table.OfConstants(Enumerable.Range(0, order + 1).Select(k => 1.0 / Math.Max(k, 1)));
        For(1, order, k =>
        {
            var inner = Convolve(series, k);
            var ofTime = Lanes.Select(k.ToReal().Is(1), unit, 0);
            var now = AtOrder(reciprocal(k), ofTime, i => variables[i][k], pair => inner[pair].Value);
            foreach (var factor in factors.Where(factor => !IsVariable(factor)))
                series[factor][k] = (factor.Weighted ? k.ToReal() : 1) * now(Recurrence.Of(factor.Term));
            var integral = unit * reciprocal(k + 1);
            for (var i = 0; i < z.Count; i++)
                variables[i][k + 1] = integral * now(Recurrence.Coefficients[i]);
        });
        Swing = SwingOf((term, k) => series[new(term, false)][k]);
    }

    public override Real Swing { get; }

    public override Real[] Of(int variable, int order) => [.. State.Of(order + 1, k => variables[variable][k])];

    private Dictionary<Convolution, Var> Convolve(Dictionary<TaylorFactor, Workspace> series, Uniform k)
    {
        var sums = Recurrence.Convolutions.Values.ToDictionary(pair => pair, _ => new Var(0));
        foreach (var pairs in Recurrence.Convolutions.Values.Chunk(SumsAtOnce))
        {
            For(1, k, j =>
            {
                // Convolutions often share a factor, which is then loaded once.
                var early = pairs.Select(pair => pair.A).Distinct().ToDictionary(a => a, a => series[a][j]);
                var late = pairs.Select(pair => pair.B).Distinct().ToDictionary(b => b, b => series[b][k - j]);
                Array.ForEach(pairs, pair => sums[pair].Value += early[pair.A] * late[pair.B]);
            });
        }
        return sums;
    }
}
