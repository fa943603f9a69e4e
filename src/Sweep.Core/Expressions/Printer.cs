namespace Sweep.Expressions;

/// <summary>Writes an expression as text that parses back to the same graph.</summary>
internal static class Printer
{
    /// <summary>
    /// Shared parts are written out each time, so text can grow exponentially: a part longer than
    /// <paramref name="mostCharacters"/> becomes "...". Parts that are among <paramref name="definitions"/> go by their names.
    /// </summary>
    public static string Print(this Expr expression, IReadOnlyDictionary<string, Expr>? definitions = null,
        int mostCharacters = 10_000)
    {
        var names = new Dictionary<Expr, string>();
        foreach (var (name, value) in definitions ?? new Dictionary<string, Expr>())
        {
            if (value.Operands.Count > 0 && value != expression)
                names.TryAdd(value, name);
        }
        return Graph.Fold<Part>([expression], (node, operands) =>
        {
            var part = names.TryGetValue(node, out var name) ? new(name, Precedence.Atom) : Write(node, operands);
            return part.Text.Length <= mostCharacters ? part : new("...", Precedence.Atom);
        })[0].Text;
    }

    private static Part Write(Expr node, Part[] x) => node.Op switch
    {
        Op.Constant when double.IsFinite(node.Value) =>
            new(Syntax.Format(node.Value), node.Value < 0 ? Precedence.Sign : Precedence.Atom),
        Op.Constant => new(double.IsNaN(node.Value) ? "0/0" : node.Value > 0 ? "1/0" : "-1/0", Precedence.Product),
        Op.Symbol => new(node.Name, Precedence.Atom),
        Op.Time => new("t", Precedence.Atom),
        Op.Delayed => new($"{node.Name}(t - {x[0].At(Precedence.Product)})", Precedence.Atom),
        Op.Series => new($"{Series.Of(node).Name}({x[0].Text})", Precedence.Atom),
        Op.Add => Infix(x, " + ", Precedence.Sum),
        Op.Subtract => Infix(x, " - ", Precedence.Sum),
        Op.Multiply => Infix(x, "*", Precedence.Product),
        Op.Divide => Infix(x, "/", Precedence.Product),
        Op.And => Infix(x, " and ", Precedence.And),
        Op.Or => Infix(x, " or ", Precedence.Or),
        Op.Less => Comparison(x, " < "),
        Op.LessOrEqual => Comparison(x, " <= "),
        Op.Equal => Comparison(x, " == "),
        Op.Negate => new("-" + x[0].At(Precedence.Sign), Precedence.Sign),
        Op.Not => new("not " + x[0].At(Precedence.Not), Precedence.Not),
        Op.Pow => new($"{x[0].At(Precedence.Atom)}^{x[1].At(Precedence.Sign)}", Precedence.Power),
        _ => new($"{Name(node.Op)}({string.Join(", ", x.Select(part => part.Text))})",
            Precedence.Atom),
    };

    private static string Name(Op op) => Operators.Of(op).Names.FirstOrDefault() ?? op.ToString().ToLowerInvariant();

    private static Part Infix(Part[] x, string symbol, Precedence level) =>
        new(x[0].At(level) + symbol + x[1].At(level + 1), level);

    private static Part Comparison(Part[] x, string symbol) =>
        new(x[0].At(Precedence.Sum) + symbol + x[1].At(Precedence.Sum), Precedence.Comparison);

    private sealed record Part(string Text, Precedence Precedence)
    {
        public string At(Precedence least) => Precedence < least ? $"({Text})" : Text;
    }
}
