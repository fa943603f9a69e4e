using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Results;

namespace Sweep.Reports.Data;

/// <summary>An expression of the columns of <c>points</c>, evaluated a block at a time.</summary>
internal sealed class ColumnFormula
{
    // Typed values such as 10 should find a log axis's 9.999999999999998.
    private const double Rounding = 1e-13;

    private readonly Dictionary<Expr, (string Column, string? Label)> leaves = [];
    private readonly List<Expr> nodes;
    private readonly Dictionary<Expr, double[]> values = [];
    private int capacity = -1;

    public ColumnFormula(string text, IReadOnlyList<TableColumn> columns, string flag)
    {
        Text = text;
        var scope = new Scope(Number, columns.Select(column => column.Name)) { Label = Label, Call = Reduction };
        nodes = Graph.Nodes(ExpressionParser.Parse(text, scope, new(flag, 1, 1)));

        Expr? Number(string name) => Find(name) switch
        {
            null when name == "model" => throw new Refusal("One model is read at a time.", "Choose it with --model."),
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

        static Expr? Reduction(Syntax.Call call, Binder binder) =>
            call.Function is "mean" or "sd" or "least" or "greatest" or "ever" or "first" or "count"
                ? throw new Refusal($"A run keeps its columns, and not the orbits that '{call.Function}' needs.",
                    "Name it under the study's 'columns', and use that name.")
                : null;

        TableColumn? Find(string name) => columns.FirstOrDefault(column => column.Name == name);
    }

    public string Text { get; }
    public IEnumerable<string> Columns => leaves.Values.Select(leaf => leaf.Column).Distinct();

    /// <summary>Whether a condition that depends on a null is null, as in SQL, instead of false.</summary>
    public bool KeepsNulls { get; init; }

    /// <summary>The value at each row, which lasts until the next call. Null is NaN.</summary>
    public Span<double> Over(RowBlock block)
    {
        var rows = block.Count;
        if (capacity < rows)
        {
            capacity = rows;
            nodes.ForEach(node => values[node] = new double[rows]);
        }
        foreach (var node in nodes)
            Evaluate(node, block, values[node].AsSpan(0, rows));
        return values[nodes[^1]].AsSpan(0, rows);
    }

    // One side can settle 'and' or 'or', and only the branch that is taken matters.
    private static bool IsNull(Op op, double a, double b) => op switch
    {
        Op.And when a == 0 || b == 0 => false,
        Op.Or when Math.Abs(a) > 0 || Math.Abs(b) > 0 => false,
        Op.If => double.IsNaN(a),
        _ => double.IsNaN(a) || double.IsNaN(b),
    };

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
            {
                var value = column.Values[row];
                result[row] = leaf.Label is null || (KeepsNulls && double.IsNaN(value)) ? value : value == code ? 1 : 0;
            }
        }
        else
        {
            double[] a = values[node[0]], b = values[node[Math.Min(1, node.Operands.Count - 1)]], c = values[node.Operands[^1]];
            for (var row = 0; row < result.Length; row++)
            {
                var close = node.Op == Op.Equal && Math.Abs(a[row] - b[row]) < Rounding * Math.Abs(a[row]);
                result[row] = close ? 1 : KeepsNulls && IsNull(node.Op, a[row], b[row]) ? double.NaN
                    : Interpreter.Apply(node.Op, [a[row], b[row], c[row]]);
            }
        }
    }
}
