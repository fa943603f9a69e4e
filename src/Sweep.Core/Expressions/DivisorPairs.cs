using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Expressions;

/// <summary>Lets one division serve two divisors, where the divider would otherwise keep the multipliers waiting.</summary>
internal static class DivisorPairs
{
    // In products: the time that a division keeps the divider, the work that a pair adds, and a solver's own for a variable.
    private const double DivisionTime = 7, PairCost = 4, StepCost = 2;

    // Within this factor of 1, neither a product nor its reciprocal has lost digits.
    private const double Range = 1e290;

    /// <summary>
    /// The divisors of as many pairs as bring the two into balance, each beside its partner. Only sums such as K + x are taken,
    /// so that x / y is still 1 where they are equal, and only those that wait for no other division.
    /// </summary>
    public static Expr[] Of(IReadOnlyList<Expr> functions, Predicate<Expr> isVariable)
    {
        var varies = Graph.Containing(functions, isVariable);
        bool Divides(Expr node) => node.Op == Op.Divide && varies[node[1]];
        var waits = Graph.Containing(functions, Divides);
        var quotients = Graph.Nodes(functions).FindAll(Divides);
        var products = Regrouping.Cost(functions, isVariable) - quotients.Count * Operators.Of(Op.Divide).Cost
            + StepCost * functions.Count;
        var wanted = (int)Math.Round((DivisionTime * quotients.Count - products) / (DivisionTime + PairCost));
        var divisors = quotients.Select(quotient => quotient[1]).Where(divisor => divisor.Op == Op.Add && !waits[divisor]);
        // Divisors of one form may be equal by symmetry, which different partners would break. Twins can have each other.
        var forms = divisors.Distinct().GroupBy(divisor => divisor.Substitute(node => isVariable(node) ? Expr.Time : null))
            .ToLookup(form => form.Count());
        var paired = forms[2].Concat(forms[1]).SelectMany(form => form).Chunk(2).Where(pair => pair.Length == 2);
        return [.. paired.Take(wanted).SelectMany(pair => pair)];
    }

    /// <summary>The reciprocals of the divisors that <see cref="Of"/> gave.</summary>
    public static State Reciprocals(State divisors)
    {
        var products = State.Of(divisors.Count / 2, k => divisors[2 * k] * divisors[2 * k + 1]);
        var shared = products.Map(product => 1 / product);
        var reciprocals = new StateVar(State.Of(divisors.Count, i => divisors[i ^ 1] * shared[i / 2]));
        var extent = Unfused(() => Sum((products + shared).Select(Abs)));
        Control.Rarely(!(extent < Range), () => reciprocals.Value = divisors.Map(divisor => 1 / divisor));
        return reciprocals.Value;
    }
}
