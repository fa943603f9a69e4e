using CsCheck;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Tests.Kernels;

namespace Sweep.Tests.Expressions;

public class RegroupingTests
{
    private static readonly Expr X = Expr.Symbol("x"), Y = Expr.Symbol("y"), A = Expr.Symbol("a"), B = Expr.Symbol("b");
    private static readonly Expr[] Leaves = [X, Y, A, B, 1, 2, 0.3];

    // Each operation takes two earlier terms, so that some are shared. Divisors are leaves plus 3, far from 0.
    [Fact]
    public void Any_sums_of_products_keep_their_values() =>
        Gen.Select(Gen.Int[0, 7], Gen.Int[0, 99], Gen.Int[0, 99]).Array[4, 24].Sample(steps =>
        {
            List<Expr> terms = [.. Leaves];
            foreach (var (kind, i, j) in steps)
            {
                var (p, q, leaf) = (terms[^(1 + i % 4)], terms[j % terms.Count], Leaves[j % Leaves.Length]);
                terms.Add(kind switch { 0 or 1 => p + q, 2 or 3 => p - q, 4 => p / (leaf + 3), 5 => -p * q, _ => p * leaf });
            }
            Expr[] written = [terms[^1], terms[^2]];
            var regrouped = Regrouping.Of(written, IsVariable);
            var largest = terms.Max(term => Math.Abs(Value(term, 0.7, -1.3)));
            Assert.True(Regrouping.Cost(regrouped, IsVariable) <= Regrouping.Cost(written, IsVariable));
            for (var i = 0; i < written.Length; i++)
                Assert.Equal(Value(written[i], 0.7, -1.3), Value(regrouped[i], 0.7, -1.3), 1e-12 * largest);
        }, seed: "0000regroup1", iter: 3000, threads: 1);

    [Fact]
    public void A_harvested_logistic_needs_two_products()
    {
        var regrouped = Regrouping.Of([A * X * (1 - X / B) - 0.3 * X], IsVariable)[0];
        Assert.Equal(2, Graph.Nodes(regrouped).Count(node => node.Op is Op.Multiply or Op.Divide && node.Contains(IsVariable)));
    }

    [Fact]
    public void A_difference_stays_exact_where_it_vanishes()
    {
        var regrouped = Regrouping.Of([A * X * Y * B * (X - Y) + 1e-30 * X, B * Y * A * (1 - X)], IsVariable);
        Assert.Equal(1e-30 * 0.7, Value(regrouped[0], 0.7, 0.7), 1e-45);
        Assert.Equal(0, Value(regrouped[1], 1, 0.7));
    }

    [Fact]
    public void Divisors_are_paired_only_while_the_divider_is_the_busier()
    {
        Expr[] saturating = [X / (A + X) - Y / (B + Y)];
        Assert.Equal([A + X, B + Y], DivisorPairs.Of(saturating, IsVariable));
        Assert.Empty(DivisorPairs.Of([saturating[0] * Expr.Apply(Op.Exp, X)], IsVariable));
        Assert.Empty(DivisorPairs.Of([X / Y - Y / X], IsVariable));
    }

    [Fact]
    public void Divisors_that_may_be_equal_by_symmetry_are_treated_alike()
    {
        var z = Expr.Symbol("z");
        Expr[] Paired(Expr third) => DivisorPairs.Of([1 / third, A / (1 + Y), A / (1 + X)], node => IsVariable(node) || node == z);
        Assert.Equal([1 + Y, 1 + X], Paired(2 + z));
        Assert.Empty(Paired(1 + z));
    }

    [Fact]
    public void Paired_reciprocals_hold_where_their_product_is_out_of_range() => Assert.All(Recorded.Devices, device =>
    {
        double[] first = [3, -7, 1e200, 1e-200, 1e-160, 5, 5, 5, 1e300];
        double[] second = [0.1, 11, 1e200, 1e-200, 1e-160, 0, double.PositiveInfinity, double.NaN, 1e-300];
        var found = Recorded.Run(device, x => DivisorPairs.Reciprocals(new State(x))[0], first, second);
        Assert.All(first.Zip(found), pair => Assert.Equal(1, pair.First * pair.Second, 1e-15));
    });

    private static bool IsVariable(Expr node) => node == X || node == Y;

    private static double Value(Expr term, double x, double y) =>
        term.Substitute(leaf => leaf == X ? x : leaf == Y ? y : leaf == A ? 1.9 : leaf == B ? 0.43 : (Expr?)null).Value;
}
