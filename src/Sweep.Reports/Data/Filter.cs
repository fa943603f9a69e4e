using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Results;

namespace Sweep.Reports.Data;

/// <summary>A condition on the columns of <c>points</c>, evaluated a block at a time.</summary>
internal sealed class Filter
{
    // Typed values such as 10 should find a log axis's 9.999999999999998.
    private const double Rounding = 1e-13;

    private readonly Dictionary<Expr, (string Column, string? Label)> leaves = [];
    private readonly List<Expr> nodes;
    private readonly Dictionary<Expr, double[]> values = [];
    private int[] kept = [];

    public Filter(string text, IReadOnlyList<TableColumn> columns)
    {
        Text = text;
        var scope = new Scope(Number, columns.Select(column => column.Name)) { Label = Label };
        nodes = Graph.Nodes(ExpressionParser.Parse(text, scope, new("--where", 1, 1)));

        Expr? Number(string name) => Find(name) switch
        {
            null when name == "model" => throw new Refusal("A figure shows one model.", "Choose it with --model."),
            null => null,
            { Type: ColumnType.Label or ColumnType.Text } =>
                throw new Refusal($"'{name}' is text.", $"Compare it with a label in quotes, as in {name} == \"...\"."),
            _ => Leaf(name, null),
        };

        Expr? Label(string name, string label)
        {
            if (Find(name) is not { Type: ColumnType.Label or ColumnType.Text })
                return null;
            var known = name switch { "attractor" => ResultLabels.Attractors, "status" => ResultLabels.Statuses, _ => null };
            return known?.Contains(label) != false ? Leaf(name, label)
                : throw new Refusal($"'{name}' is never '{label}'.", Suggestion.For(label, known));
        }

        TableColumn? Find(string name) => columns.FirstOrDefault(column => column.Name == name);
    }

    public string Text { get; }
    public IEnumerable<string> Columns => leaves.Values.Select(leaf => leaf.Column).Distinct();

    /// <summary>Leaves only the rows where the condition holds. A comparison with null does not.</summary>
    public void Apply(RowBlock block)
    {
        var rows = block.Count;
        if (kept.Length < rows)
        {
            kept = new int[rows];
            nodes.ForEach(node => values[node] = new double[rows]);
        }
        foreach (var node in nodes)
            Evaluate(node, block, values[node].AsSpan(0, rows));
        var (verdicts, count) = (values[nodes[^1]], 0);
        for (var row = 0; row < rows; row++)
        {
            if (verdicts[row] is > 0 or < 0)
                kept[count++] = row;
        }
        block.Keep(kept.AsSpan(0, count));
    }

    private Expr Leaf(string column, string? label)
    {
        var leaf = Expr.Symbol(label is null ? column : $"{column} == \"{label}\"");
        leaves[leaf] = (column, label);
        return leaf;
    }

    private void Evaluate(Expr node, RowBlock block, Span<double> result)
    {
        if (node.IsConstant)
        {
            result.Fill(node.Value);
        }
        else if (leaves.TryGetValue(node, out var leaf))
        {
            var column = block[leaf.Column];
            var code = column.Labels.ToList().IndexOf(leaf.Label ?? "");
            for (var row = 0; row < result.Length; row++)
                result[row] = leaf.Label is null ? column.Values[row] : column.Values[row] == code ? 1 : 0;
        }
        else
        {
            double[] a = values[node[0]], b = values[node[Math.Min(1, node.Operands.Count - 1)]], c = values[node.Operands[^1]];
            for (var row = 0; row < result.Length; row++)
            {
                var close = node.Op == Op.Equal && Math.Abs(a[row] - b[row]) < Rounding * Math.Abs(a[row]);
                result[row] = close ? 1 : Interpreter.Apply(node.Op, [a[row], b[row], c[row]]);
            }
        }
    }
}
