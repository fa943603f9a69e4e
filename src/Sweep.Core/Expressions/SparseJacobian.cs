namespace Sweep.Expressions;

/// <summary>A derivative that is not identically 0, and the leaf that it is by. That may be a delayed value.</summary>
internal sealed record JacobianEntry(int Row, int Column, Expr Leaf, Expr Slope);

/// <summary>
/// The Jacobian of a large system. A shared term of many variables, such as a mean field, would fill it. Each such hub h = g(x)
/// becomes one more unknown with the equation g(x) - h = 0, and the Jacobian is what eliminating those would leave.
/// </summary>
internal sealed class SparseJacobian
{
    // A term of fewer variables adds fewer entries than one more row and column are worth.
    private const int LeastInHub = 16;

    // A term that is not shared is cut at this many, since each of a sum's variables is differentiated through all that follow.
    private const int MostInTerm = 64;

    private readonly Dictionary<Expr, (int Column, Expr Value)> hubs = [];
    private readonly Expr[] rows, leaves;
    private readonly Func<Expr, int> indexOf;

    /// <summary><paramref name="indexOf"/> gives the variable that a leaf stands for, or -1.</summary>
    public SparseJacobian(IReadOnlyList<Expr> functions, Func<Expr, int> indexOf)
    {
        (Size, this.indexOf) = (functions.Count, indexOf);
        var nodes = Graph.Nodes(functions);
        var uses = nodes.SelectMany(node => node.Operands).Concat(functions).CountBy(node => node).ToDictionary();
        List<Expr> definitions = [];
        var cut = Graph.Fold<(Expr Value, Expr[] Reads)>(functions, (node, x) =>
        {
            if (node.IsLeaf())
                return (node, indexOf(node) >= 0 ? [node] : []);
            var value = node.With(Array.ConvertAll(x, operand => operand.Value));
            Expr[] reads = [.. x.SelectMany(operand => operand.Reads).Distinct()];
            if (reads.Length < (uses[node] > 1 ? LeastInHub : MostInTerm))
                return (value, reads);
            var hub = Expr.Symbol($"@{hubs.Count}");
            hubs[hub] = (Size + hubs.Count, node);
            definitions.Add(value - hub);
            return (hub, [hub]);
        });
        rows = [.. cut.Select(function => function.Value), .. definitions];
        leaves = [.. nodes.Where(node => node.IsLeaf() && indexOf(node) >= 0), .. hubs.Keys];
    }

    /// <summary>The variables, and those with the hubs after them. A hub depends only on what comes before it.</summary>
    public int Size { get; }
    public int Order => rows.Length;

    /// <summary>The functions with a symbol for each hub, and then what is 0 by each hub's definition.</summary>
    public IReadOnlyList<Expr> Rows => rows;

    /// <summary>Only those by a variable's values at different times share a place.</summary>
    public JacobianEntry[] Entries => field ??= Differentiate();

    /// <summary>No user's name can start like a hub's.</summary>
    public static bool IsHub(Expr leaf) => leaf.Name.StartsWith('@');

    /// <summary>How many entries there can be, and how many derivatives lead to them, at much less than their cost.</summary>
    public (long Entries, long Derivatives) Count()
    {
        var graph = new Dependents(rows);
        long entries = 0, derivatives = 0;
        foreach (var above in leaves.Select(leaf => graph.Above(leaf)))
        {
            derivatives += above.Count;
            entries += above.Sum(place => graph.RootsAt(place).Count());
        }
        return (entries, derivatives);
    }

    private JacobianEntry[] Differentiate()
    {
        var entries = Derivative.Entries(rows, leaves);
        var slopes = Graph.Substitute([.. entries.Select(entry => entry.Slope)],
            leaf => hubs.TryGetValue(leaf, out var hub) ? hub.Value : null);
        return [.. entries.Select((entry, k) =>
        {
            var leaf = leaves[entry.Column];
            var column = hubs.TryGetValue(leaf, out var hub) ? hub.Column : indexOf(leaf);
            return new JacobianEntry(entry.Row, column, leaf, slopes[k]);
        })];
    }
}
