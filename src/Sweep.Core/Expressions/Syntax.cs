using System.Globalization;
using System.Text;

namespace Sweep.Expressions;

/// <summary>How tightly an operator binds, loosest first.</summary>
internal enum Precedence { Or, And, Not, Comparison, Sum, Product, Sign, Power, Atom }

/// <summary>
/// An expression as it was written, before its names mean anything. A run of like operators is one node, so the tree is
/// no deeper than the text's nesting, which the parser limits.
/// </summary>
internal abstract record Syntax(int Offset, Precedence Precedence)
{
    /// <summary>The names that it mentions, those of functions, arrays and bound indices apart.</summary>
    public IEnumerable<string> Mentions() => this switch
    {
        Name name => [name.Text],
        Call call => call.Arguments.SelectMany(argument => argument.Mentions())
            .Except(call.Arguments.OfType<IndexRange>().Select(range => range.Index)),
        Element element => element.Parts.SelectMany(part => part.Mentions()),
        IndexRange range => range.First.Mentions().Concat(range.Last.Mentions()),
        Prefix prefix => prefix.Operand.Mentions(),
        Chain chain => chain.Operands.SelectMany(operand => operand.Mentions()),
        _ => [],
    };

    /// <summary>The names of the functions that it calls.</summary>
    public IEnumerable<string> Calls() => this switch
    {
        Call call => call.Arguments.SelectMany(argument => argument.Calls()).Prepend(call.Function),
        Element element => element.Parts.SelectMany(part => part.Calls()),
        IndexRange range => range.First.Calls().Concat(range.Last.Calls()),
        Prefix prefix => prefix.Operand.Calls(),
        Chain chain => chain.Operands.SelectMany(operand => operand.Calls()),
        _ => [],
    };

    /// <summary>The one spelling of this tree: ASCII operators, even spacing and no needless brackets.</summary>
    public sealed override string ToString() => Write(new(), Precedence.Or).ToString();

    /// <summary>The shortest text that reads back as this number.</summary>
    public static string Format(double value) => value.ToString("R", CultureInfo.InvariantCulture)
        .Replace("E+", "e", StringComparison.Ordinal).Replace("E-0", "e-", StringComparison.Ordinal).Replace('E', 'e');

    private static StringBuilder WriteAll(StringBuilder text, IReadOnlyList<Syntax> items)
    {
        for (var i = 0; i < items.Count; i++)
            items[i].Write(text.Append(i > 0 ? ", " : ""), Precedence.Or);
        return text;
    }

    private StringBuilder Write(StringBuilder text, Precedence least)
    {
        if (Precedence < least)
            return Write(text.Append('('), Precedence.Or).Append(')');
        switch (this)
        {
            case Number number:
                return text.Append(Format(number.Value));
            case Name name:
                return text.Append(name.Text);
            case Label label:
                var quote = !label.Text.Contains('"') ? '"' : '\'';
                return text.Append(quote).Append(label.Text).Append(quote);
            case Prefix prefix:
                return prefix.Operand.Write(text.Append(Precedence == Precedence.Not ? "not " : "-"), Precedence);
            case Call call:
                return WriteAll(text.Append(call.Function).Append('('), call.Arguments).Append(')');
            case Element element:
                WriteAll(text.Append(element.Array).Append('['), element.Indices).Append(']');
                return element.When is null ? text : WriteAll(text.Append('('), [element.When]).Append(')');
            case IndexRange range:
                range.First.Write(text.Append(range.Index).Append(" = "), Precedence.Sum);
                return range.Last.Write(text.Append(".."), Precedence.Sum);
            default:
                var chain = (Chain)this;
                var (power, gap) = (Precedence == Precedence.Power, Precedence < Precedence.Product ? " " : "");
                chain.Operands[0].Write(text, power || Precedence == Precedence.Comparison ? Precedence + 1 : Precedence);
                for (var i = 1; i < chain.Operands.Count; i++)
                {
                    chain.Operands[i].Write(text.Append(gap + chain.Operators[i - 1] + gap),
                        power ? Precedence.Sign : Precedence + 1);
                }
                return text;
        }
    }

    internal sealed record Number(int Offset, double Value) : Syntax(Offset, Precedence.Atom);

    internal sealed record Name(int Offset, string Text) : Syntax(Offset, Precedence.Atom);

    internal sealed record Label(int Offset, string Text) : Syntax(Offset, Precedence.Atom);

    internal sealed record Call(int Offset, string Function, IReadOnlyList<Syntax> Arguments) : Syntax(Offset, Precedence.Atom);

    internal sealed record Element(int Offset, string Array, IReadOnlyList<Syntax> Indices) : Syntax(Offset, Precedence.Atom)
    {
        /// <summary>The time of a delayed element, as in <c>x[i](t - tau)</c>.</summary>
        public Syntax? When { get; init; }
        public IEnumerable<Syntax> Parts => When is null ? Indices : Indices.Append(When);
    }

    /// <summary>An index and the values that it takes, both ends included: <c>a = 1..n</c>.</summary>
    internal sealed record IndexRange(int Offset, string Index, Syntax First, Syntax Last) : Syntax(Offset, Precedence.Atom);

    /// <summary>A minus sign or a <c>not</c>, told apart by precedence.</summary>
    internal sealed record Prefix(int Offset, Precedence Precedence, Syntax Operand) : Syntax(Offset, Precedence);

    internal sealed record Chain(Precedence Precedence, IReadOnlyList<Syntax> Operands, IReadOnlyList<string> Operators)
        : Syntax(Operands[0].Offset, Precedence);
}
