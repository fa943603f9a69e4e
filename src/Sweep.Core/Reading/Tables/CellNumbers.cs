using System.Globalization;
using Sweep.Expressions;

namespace Sweep.Reading.Tables;

/// <summary>
/// Reads the numbers of one table, with a decimal point or a decimal comma. A cell such as 1,234 could use either, so it
/// counts as a decimal only if the rest of the file agrees.
/// </summary>
internal sealed class CellNumbers(char? declaredMark, Faults faults)
{
    private const string GroupMarks = " \u00A0\u202F\u2009'’_";

    private readonly Sightings point = new(), comma = new();

    /// <summary>The decimal mark that the file's delimiter suggests.</summary>
    public char UsualMark { get; set; } = '.';

    /// <summary>Reports a cell that is not a finite number, and gives 0 for it.</summary>
    public double Read(ReadOnlySpan<char> cell, string column, in SourcePosition position)
    {
        if (TryRead(cell, position, out var value) && double.IsFinite(value))
            return value;
        if (cell.IsEmpty)
        {
            faults.Add(position, $"The cell for '{column}' is empty.", "Fill it in, or remove the row.");
        }
        else
        {
            faults.Add(position, $"{Suggestion.Quote(cell.ToString())} in the column '{column}' is not a finite number.",
                cell[^1] == '%' ? "Write a percentage as a fraction, such as 0.3." : "Give a plain number, or remove the row.");
        }
        return 0;
    }

    /// <summary>Reports the cells that the whole file leaves ambiguous.</summary>
    public void Finish()
    {
        foreach (var (mark, own, other) in new[] { ('.', point, comma), (',', comma, point) })
        {
            if (own.Doubtful is var (text, position) && (other.Sure is not null || (own.Sure is null && mark != UsualMark)))
            {
                faults.Add(position, $"{Suggestion.Quote(text)} is ambiguous: its '{mark}' may mark thousands or decimals.",
                    "Name the decimal mark with table: {path: ..., decimal: point} or decimal: comma.");
            }
        }
    }

    private static bool IsGrouped(ReadOnlySpan<char> whole, char mark)
    {
        whole = whole.TrimStart("+-");
        var lead = whole.IndexOf(mark);
        if (lead is < 1 or > 3 || whole[0] == '0' || (whole.Length - lead) % 4 != 0)
            return false;
        for (var i = 0; i < whole.Length; i++)
        {
            if (i >= lead && (i - lead) % 4 == 0 ? whole[i] != mark : !char.IsAsciiDigit(whole[i]))
                return false;
        }
        return true;
    }

    private static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    private bool TryRead(ReadOnlySpan<char> cell, in SourcePosition position, out double value)
    {
        if (declaredMark != ',' && TryParse(cell, out value))
        {
            if (declaredMark is null && (point.Sure is null || point.Doubtful is null) && cell.Contains('.'))
                point.Note(cell, IsGrouped(cell, '.'), position);
            return true;
        }
        value = 0;
        if (cell.Length is 0 or > 100)
            return false;
        Span<char> text = stackalloc char[cell.Length];
        cell.Replace(text, '−', '-');
        if (text.IndexOf('/') is > 0 and var slash && TryParse(text[..slash], out var above)
            && TryParse(text[(slash + 1)..], out var below))
            return double.IsFinite(value = above / below);

        // The decimal mark is the last point or comma, unless it is repeated.
        var last = declaredMark is { } known ? text.LastIndexOf(known) : text.LastIndexOfAny('.', ',');
        var (at, mark) = last >= 0 && text.Count(text[last]) == 1 ? (last, text[last]) : (text.Length, '\0');
        var group = text[..at].IndexOfAny(".," + GroupMarks) is >= 0 and var first ? text[first] : '\0';
        if (group != '\0' && (group == declaredMark || !IsGrouped(text[..at], group)))
            return false;
        if (declaredMark is null && (mark != '\0' || group is '.' or ','))
            (mark == '.' || group == ',' ? point : comma).Note(cell, group == '\0' && IsGrouped(text, mark), position);
        var length = 0;
        for (var i = 0; i < text.Length; i++)
        {
            if (i >= at || text[i] != group)
                text[length++] = i == at ? '.' : text[i];
        }
        return TryParse(text[..length], out value);
    }

    /// <summary>The first cell that surely has this decimal mark, and the first where it might separate thousands.</summary>
    private sealed class Sightings
    {
        public (string Text, SourcePosition Position)? Sure { get; private set; }
        public (string Text, SourcePosition Position)? Doubtful { get; private set; }

        public void Note(ReadOnlySpan<char> cell, bool doubtful, in SourcePosition position)
        {
            if (doubtful)
                Doubtful ??= (cell.ToString(), position);
            else
                Sure ??= (cell.ToString(), position);
        }
    }
}
