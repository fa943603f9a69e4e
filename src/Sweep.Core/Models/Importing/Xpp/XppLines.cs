using System.Globalization;
using System.Text.RegularExpressions;
using Sweep.Expressions;

namespace Sweep.Models.Importing.Xpp;

/// <summary>A statement or a comment. <paramref name="Ranged"/> says that it had a range of its own.</summary>
internal sealed record XppLine(string Text, SourcePosition Position, bool Ranged = false)
{
    public bool IsComment => Text[0] is '#' or '"';
}

/// <summary>Joins continued lines and writes out arrays, which XPP does to the text before it reads any formula.</summary>
internal sealed partial class XppLines(Faults faults)
{
    // Many times what a model with the most variables that Sweep takes has.
    private const int MostCharacters = 2_000_000;

    private long characters;

    /// <summary>The names that are written with an index, as they are first spelled.</summary>
    public HashSet<string> Arrays { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The lines before <c>done</c>.</summary>
    public List<XppLine> Read(ForeignFile file)
    {
        var (lines, source) = (new List<XppLine>(), new Queue<XppLine>(Join(file)));
        while (source.TryDequeue(out var line))
        {
            List<XppLine> body = [line];
            var ranges = line.IsComment ? [] : Range().Matches(line.Text).ToList();
            if (line.Text[0] == '%')
            {
                body.Clear();
                while (source.TryDequeue(out var inner) && inner.Text[0] != '%')
                    body.Add(inner);
            }
            else if (ranges is [var range])
            {
                body = [line with { Text = line.Text.Replace(range.Value, "[j]", StringComparison.Ordinal), Ranged = true }];
            }

            if (ranges.Count > 1 || (ranges.Count == 0 && line.Text[0] == '%'))
                faults.Add(line.Position, "An array takes one range, as in x[1..9] or %[1..9].", "Write any other as [j].");
            else
                WriteOut(body, ranges.FirstOrDefault(), lines);
        }

        return lines;
    }

    private static int Whole(Group digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture);

    private IEnumerable<XppLine> Join(ForeignFile file)
    {
        var physical = file.Text.ReplaceLineEndings("\n").Split('\n');
        for (var next = 0; next < physical.Length;)
        {
            var position = new SourcePosition(file.Path, next + 1, 1);
            var parts = new List<string>();
            for (var continues = true; continues && next < physical.Length; next++)
            {
                // XPP drops whatever follows a backslash.
                continues = physical[next].Contains('\\');
                parts.Add(physical[next].Split('\\')[0]);
            }

            var line = new XppLine(string.Concat(parts).Trim(), position);
            if (Done().IsMatch(line.Text))
                yield break;
            if (line.Text == "")
                continue;
            if (line.IsComment && parts.Skip(1).Any(part => part.Trim() is [not ('#' or '"'), ..]))
                faults.Warnings.Add(new(position, "This comment has a backslash, so to XPP the next line is a comment too."));
            yield return line;
        }
    }

    private void WriteOut(List<XppLine> body, Match? range, List<XppLine> lines)
    {
        var (first, last) = range is null ? (0, 0) : (Whole(range.Groups[1]), Whole(range.Groups[2]));
        var before = faults.Count;
        foreach (var line in body.Where(line => !line.IsComment))
            Arrays.UnionWith(Indexed().Matches(line.Text).Select(match => match.Groups[1].Value));
        for (var step = 0; step <= Math.Abs(last - first) && faults.Count == before && body.Count > 0; step++)
        {
            int? j = range is null ? null : first + Math.Sign(last - first) * step;
            foreach (var line in body.Where(line => step == 0 || !line.IsComment))
            {
                if ((characters += line.Text.Length) > MostCharacters)
                {
                    throw new InputException(new InputError(line.Position,
                        $"With its arrays written out, the file up to here exceeds {MostCharacters} characters."));
                }

                lines.Add(line.IsComment ? line : line with { Text = Substitute(line, j) });
            }
        }
    }

    private string Substitute(XppLine line, int? j) => Brackets().Replace(line.Text, brackets =>
    {
        var index = Index().Match(brackets.Value);
        if (index.Groups["plain"].Success)
            return Whole(index.Groups["plain"]).ToString(CultureInfo.InvariantCulture);
        if (!index.Success || j is null)
        {
            faults.Add(line.Position, $"XPP has no index {Suggestion.Quote(brackets.Value)} here.",
                "It takes [3], and after a range [j], [j+1], [j-1] and [j*2], with a small j.");
            return "0";
        }

        long operand = index.Groups["operand"].Success ? Whole(index.Groups["operand"]) : 0;
        var value = index.Groups["sign"].Value switch
        {
            "*" => j.Value * operand,
            "-" => j.Value - operand,
            _ => j.Value + operand,
        };
        return value.ToString(CultureInfo.InvariantCulture);
    });

    [GeneratedRegex(@"^d[a-z]*\s*(#.*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Done();

    [GeneratedRegex(@"\[\s*(-?[0-9]{1,9})\s*\.\.\s*(-?[0-9]{1,9})\s*\]")]
    private static partial Regex Range();

    [GeneratedRegex(@"\b([A-Za-z_]\w*)\[")]
    private static partial Regex Indexed();

    // In int[0.5]{...} the brackets are part of an integral.
    [GeneratedRegex(@"(?<!\bint)\[[^\[\]]*\]?", RegexOptions.IgnoreCase)]
    private static partial Regex Brackets();

    [GeneratedRegex(@"^\[(\s*(?<plain>[0-9]{1,9})|j\s*((?<sign>[-+*])\s*(?<operand>[0-9]{1,9}))?)\s*\]$")]
    private static partial Regex Index();
}
