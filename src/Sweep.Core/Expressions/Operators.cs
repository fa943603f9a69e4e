namespace Sweep.Expressions;

/// <summary>The table of operators. Its rows stand in the files beside this one.</summary>
internal static partial class Operators
{
    public static readonly Operator[] All =
        [.. Arithmetic(), .. ElementaryFunctions(), .. FurtherFunctions(), .. Piecewise(), Interpolation(), .. Shorthands()];

    private static readonly Operator?[] ByOp = Index();

    /// <summary>The names that can be called.</summary>
    public static IEnumerable<string> FunctionNames => All.SelectMany(row => row.Names);

    public static Operator Of(Op op) =>
        ByOp[(int)op] ?? throw new ArgumentOutOfRangeException(nameof(op), op, "A leaf has no operation.");

    /// <summary>The operator that a function's name stands for, in any letter case.</summary>
    public static Operator? Find(string name) =>
        Array.Find(All, row => row.Names.Contains(name, StringComparer.OrdinalIgnoreCase));

    public static Smoothness SmoothnessOf(Expr node) => ByOp[(int)node.Op]?.Smoothness ?? Smoothness.Smooth;

    public static bool IsCondition(this Expr node) => ByOp[(int)node.Op]?.IsCondition ?? false;

    /// <summary>Whether a node has its operand's sign, and vanishes with it in proportion, as tanh does.</summary>
    public static bool KeepsSign(this Expr node) => ByOp[(int)node.Op]?.Shape is Shape.ThroughOrigin or Shape.Odd;

    public static bool IsOdd(this Expr node) => ByOp[(int)node.Op]?.Shape == Shape.Odd;

    /// <summary>Whether a node is a root, fractional power or logarithm, which is not smooth where its operand is 0.</summary>
    public static bool HasBranchPoint(this Expr node) =>
        node.Op is Op.Log or Op.Log2 or Op.Log10 or Op.Sqrt || (node.Op == Op.Pow && !node[1].IsWhole);

    private static Operator?[] Index()
    {
        var rows = new Operator?[All.Max(row => (int)row.Op) + 1];
        foreach (var row in All)
            rows[(int)row.Op] = row;
        return rows;
    }
}
