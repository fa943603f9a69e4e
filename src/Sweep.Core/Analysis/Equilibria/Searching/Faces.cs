using Sweep.Expressions;

namespace Sweep.Analysis.Equilibria.Searching;

/// <summary>
/// The invariant faces of the state space: the sets of variables that can be present while the rest stay at 0. A face is a
/// bit for each variable present.
/// </summary>
internal sealed class Faces
{
    /// <summary>Every subset of ten species. Beyond it only the smallest faces and the interior are listed.</summary>
    public const int Most = 1024;

    private readonly Dynamics dynamics;
    private readonly Expr[] equations;

    // The variables that others may bring in. One that is a factor of its own equation stays at 0.
    private readonly int[] fed;

    public Faces(Balance balance)
    {
        (dynamics, equations) = (balance.Dynamics, balance.Equations);
        fed = [.. Enumerable.Range(0, dynamics.Size).Where(i => Algebra.Quotient(equations[i], dynamics.Variables[i]) is null)];
        var everything = ulong.MaxValue >> (64 - dynamics.Size);
        List<ulong> faces = [Closure(0)];
        var (seen, closures, smallest) = (faces.ToHashSet(), new Dictionary<ulong, ulong>(), 0);
        for (var next = 0; next < faces.Count && faces.Count <= Most; next++)
        {
            for (var i = 0; i < dynamics.Size; i++)
            {
                var larger = faces[next] | 1UL << i;
                if (!seen.Contains(larger) && closures.TryAdd(larger, 0) && Closure(larger) is var face && seen.Add(face))
                    faces.Add(face);
            }
            smallest = next == 0 ? faces.Count : smallest;
        }
        Complete = faces.Count <= Most;
        All = [.. (Complete ? faces : faces.Take(smallest).Append(everything).Distinct()).OrderBy(ulong.PopCount)
            .ThenBy(face => face)];
    }

    public ulong[] All { get; }
    public bool Complete { get; }

    public static bool Has(ulong face, int variable) => (face >> variable & 1) != 0;

    /// <summary>Each function's degree as a polynomial in the variables present, or infinity if it is not one.</summary>
    public double[] Degrees(ulong face, IReadOnlyList<Expr> functions) =>
        Graph.Fold<double>(OnFace(face, functions), (node, d) => node.Op switch
    {
        Op.Symbol => dynamics.IsState(node) ? 1 : 0,
        _ when d.Sum() == 0 => 0,
        Op.Add or Op.Subtract or Op.Negate => d.Max(),
        Op.Multiply => d[0] + d[1],
        Op.Divide when d[1] == 0 => d[0],
        Op.Pow when node[1] is { IsConstant: true, Value: > 0 and var power } && double.IsInteger(power) => d[0] * power,
        _ => double.PositiveInfinity,
    });

    /// <summary>The smallest face that holds these variables: whatever they feed is present too.</summary>
    public ulong Closure(ulong face)
    {
        while (true)
        {
            var before = face;
            var absent = Array.FindAll(fed, i => !Has(before, i));
            foreach (var (i, rate) in absent.Zip(OnFace(before, Array.ConvertAll(absent, i => equations[i]))))
                face |= rate.IsZero ? 0 : 1UL << i;
            if (face == before)
                return face;
        }
    }

    // An exponent that is a parameter is taken to be positive, as a Hill coefficient is, and 0/0 to be 0, as x y / (x + y) is in
    // the limit.
    private Expr[] OnFace(ulong face, IReadOnlyList<Expr> functions) => Graph.Fold<Expr>(functions, (node, operands) =>
        (node.Op == Op.Symbol && dynamics.IndexOf(node) is >= 0 and var i && !Has(face, i))
        || (((node.Op == Op.Pow && !operands[1].IsConstant) || node.Op == Op.Divide) && operands[0].IsZero)
        ? 0 : node.With(operands));
}
