namespace Sweep.Expressions;

/// <summary>The same costly functions of many arguments, which a kernel holds once, in a loop.</summary>
/// <param name="Calls">For each argument, its functions in one order. They agree in any further operands.</param>
internal sealed record CallLoop(Expr[][] Calls)
{
    // Each call is tens to hundreds of operations. Fewer calls than this compile quickly enough as they are.
    private const int FewestCalls = 32, LeastCost = 20;

    private static readonly ulong Costly = Enum.GetValues<Op>()
        .Where(op => op is not (Op.Constant or Op.Symbol or Op.Time or Op.Delayed) && Operators.Of(op).Cost >= LeastCost)
        .Aggregate(0UL, (bits, op) => bits | Expr.Bit(op));

    /// <summary>The loops under some roots. The operands of each need only the loops before it.</summary>
    public static List<CallLoop> Of(IReadOnlyList<Expr> roots)
    {
        if (roots.All(root => (root.Operations & Costly) == 0) || roots.Sum(root => (long)root.Depth) < FewestCalls)
            return [];
        List<(int Level, Expr Call)> calls = [];
        Graph.Annotate<int>(roots, (node, below) =>
        {
            var level = below.Length == 0 ? 0 : below.Max();
            if (!IsCostly(node))
                return level;
            calls.Add((level, node));
            return level + 1;
        });
        if (calls.Count < FewestCalls)
            return [];
        var loops =
            from call in calls
            orderby call.Level, call.Call.Op
            group call.Call by (call.Level, Argument: call.Call[0]) into ofOne
            group ofOne.ToArray() by (ofOne.Key.Level, Shape: Shape(ofOne)) into alike
            where alike.Count() >= FewestCalls
            orderby alike.Key.Level
            select new CallLoop([.. alike]);
        return [.. loops];
    }

    // A whole power is a few products.
    private static bool IsCostly(Expr node) => node.Operands.Count > 0 && !node.IsLeaf()
        && Operators.Of(node.Op).Cost >= LeastCost && node is not { Op: Op.Pow, Operands: [_, { IsWhole: true }] };

    // Interning makes one object of the same functions of a stand-in argument.
    private static Expr Shape(IEnumerable<Expr> calls) =>
        Expr.Sum(calls.Select(call => call.With([Expr.Time, .. call.Operands.Skip(1)])));
}
