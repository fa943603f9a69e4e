using Sweep.Expressions;
using Sweep.Kernels;

namespace Sweep.Analysis.Solvers.Taylor;

/// <summary>Coefficients in straight-line code, in which zeros fold away and only what is read is computed.</summary>
internal sealed class UnrolledCoefficients : Coefficients
{
    // A convolution alone loads two factors for each product. So many orders share those loads.
    private const int Block = 4;

    private readonly List<Real>[] variables;
    private readonly List<Func<Expr, Real>> orders = [];
    private readonly Dictionary<(Convolution, int), Real[]> blocks = [];

    /// <summary>Each variable is expanded as far as its entry of <paramref name="highest"/>.</summary>
    public UnrolledCoefficients(TaylorSystem system, State termValues, Real unit, State z, State rate, int[] highest)
        : base(system, termValues)
    {
        variables = [.. z.Select((value, i) => new List<Real> { value, unit * rate[i] })];
        foreach (var k in Enumerable.Range(1, highest.Max() - 1))
        {
            orders.Add(AtOrder(1.0 / k, k == 1 ? unit : 0, i => variables[i][k], pair => Inner(pair, k)));
            var integral = unit * (1.0 / (k + 1));
            foreach (var i in Enumerable.Range(0, z.Count).Where(i => k < highest[i]))
                variables[i].Add(integral * orders[^1](Recurrence.Coefficients[i]));
        }
    }

    public override Real Swing => SwingOf(At);

    public override Real[] Of(int variable, int order) => [.. variables[variable].Take(order + 1)];

    private Real At(Expr term, int k) => orders[k - 1](Recurrence.Of(term));

    private Real At(TaylorFactor factor, int k) => (factor.Weighted ? k : 1) * At(factor.Term, k);

    private Real Inner(Convolution pair, int k)
    {
        if (pair.A == pair.B)
        {
            var half = Sum(pair, k, j => 2 * j < k);
            return k % 2 == 0 ? half + half + Lanes.Square(At(pair.A, k / 2)) : half + half;
        }
        return Sum(pair, k, _ => true);
    }

    // The newest coefficients come last, so that the rest of the sum need not wait for them.
    private Real Sum(Convolution pair, int k, Func<int, bool> counts)
    {
        var first = k - k % Block;
        var sum = Begun(pair, first)[k - first];
        var rest = Enumerable.Range(1, k - 1).Where(j => counts(j) && Math.Max(j, k - j) >= first);
        return rest.OrderBy(j => Math.Max(j, k - j)).Aggregate(sum, (total, j) => total + At(pair.A, j) * At(pair.B, k - j));
    }

    // What the coefficients below an order give to the convolutions of a block that starts there.
    private Real[] Begun(Convolution pair, int first)
    {
        if (blocks.TryGetValue((pair, first), out var sums))
            return sums;
        sums = [.. State.Filled(Block, 0)];
        for (var j = first - 1; j >= 1; j--)
        {
            for (var m = 0; m < Math.Min(Block, j); m++)
            {
                if (pair.A != pair.B || j < first + m - j)
                    sums[m] += At(pair.A, j) * At(pair.B, first + m - j);
            }
        }
        return blocks[(pair, first)] = sums;
    }
}
