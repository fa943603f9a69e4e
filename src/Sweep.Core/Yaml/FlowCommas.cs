using Sweep.Expressions;

namespace Sweep.Yaml;

/// <summary>
/// Inside [ ] and { } every comma ends a value, even one in <c>min(a, b)</c> or <c>20,000</c>. This finds values that were
/// cut so, and leaves one harmless value for their pieces so that no other error follows from them.
/// </summary>
internal static class FlowCommas
{
    public static List<YamlNode> Check(List<YamlNode> items, Faults faults)
    {
        var spaced = items.Zip(items.Skip(1))
            .Any(pair => pair.First.Position.Line == pair.Second.Position.Line && !Touch(pair.First, pair.Second));
        var kept = new List<YamlNode>();
        for (var i = 0; i < items.Count; i++)
        {
            var (first, item) = (i, items[i]);
            for (var open = Unclosed(item); open > 0 && i + 1 < items.Count;)
                open += Unclosed(items[++i]);
            if (i > first)
            {
                kept.Add(Cut(item, "[ ]", faults));
                continue;
            }
            while (i + 1 < items.Count && Splits(items[i], items[i + 1]))
                i++;
            var pieces = items.GetRange(first + 1, i - first).ConvertAll(piece => ((Scalar)piece).Text);
            // [1,2,3] is three values, but [0,5, 0,7] and [20,000] are not what they seem.
            if (pieces.Exists(piece => piece is ['0', >= '0' and <= '9', ..])
                || (spaced && pieces.Count > 0 && (pieces.Count == 1 || pieces.TrueForAll(piece => piece.Length == 3))))
                kept.Add(Number(item, pieces[0], faults));
            else
                kept.AddRange(items.GetRange(first, i - first + 1));
        }
        return kept;
    }

    public static List<Entry> Check(List<Entry> entries, Faults faults)
    {
        var kept = new List<Entry>();
        for (var i = 0; i < entries.Count; i++)
        {
            var (first, (key, value)) = (i, entries[i]);
            for (var open = Unclosed(value); open > 0 && IsPiece(i + 1);)
                open += Unclosed(entries[++i].Key);
            if (i > first)
            {
                value = Cut(value, "{ }", faults);
            }
            else if (IsPiece(i + 1) && Splits(value, entries[i + 1].Key))
            {
                value = Number(value, entries[i + 1].Key.Text, faults);
                while (IsPiece(i + 1) && char.IsAsciiDigit(entries[i + 1].Key.Text.FirstOrDefault()))
                    i++;
            }
            else if (IsPiece(i + 1) && key.Text.Equals("about", StringComparison.OrdinalIgnoreCase))
            {
                value = Cut(value, "{ }", faults);
                while (IsPiece(i + 1))
                    i++;
            }
            kept.Add(new(key, value));
        }
        return kept;

        bool IsPiece(int at) => at < entries.Count && entries[at].Value is Scalar { Text: "", Quoted: false };
    }

    private static int Unclosed(YamlNode node) =>
        node is Scalar { Quoted: false } scalar ? scalar.Text.AsSpan().Count('(') - scalar.Text.AsSpan().Count(')') : 0;

    private static bool Touch(YamlNode a, YamlNode b) =>
        a is Scalar left && b.Position == a.Position with { Column = a.Position.Column + left.Text.Length + 1 };

    /// <summary>Whether two values read as one number with a comma in it.</summary>
    public static bool Splits(YamlNode a, YamlNode b) =>
        Touch(a, b) && ((Scalar)a).Text.TrimStart('-', '−') is { Length: > 0 } whole && whole.All(char.IsAsciiDigit)
        && b is Scalar { Quoted: false, Text: [>= '0' and <= '9', ..] };

    private static Scalar Cut(YamlNode value, string brackets, Faults faults)
    {
        faults.Add(value.Position,
            $"{Suggestion.Quote((value as Scalar)?.Text ?? "")} is cut short: inside {brackets} a comma ends the value.",
            "Put the whole value in quotes, or give each entry its own line.");
        return new(value.Position, "1");
    }

    private static Scalar Number(YamlNode whole, string rest, Faults faults)
    {
        var (cause, fix) = ExpressionParser.CommaInNumber(((Scalar)whole).Text, rest);
        faults.Add(whole.Position, cause, fix);
        return new(whole.Position, ((Scalar)whole).Text is "0" ? "1" : ((Scalar)whole).Text);
    }
}
