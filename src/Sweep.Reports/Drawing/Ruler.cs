using ScottPlot.TickGenerators;

namespace Sweep.Reports.Drawing;

/// <summary>
/// Lays a column's values along an edge of a figure. A position is the value, its common logarithm, or its rank among
/// <paramref name="Listed"/>; <paramref name="From"/> and <paramref name="To"/> are the positions of the ends.
/// </summary>
internal sealed record Ruler(string Name, double From, double To, bool Log = false, double[]? Listed = null)
{
    /// <summary>The number of equal cells between the ends.</summary>
    public int Cells { get; init; } = 1;

    /// <summary>Values to mark instead of round ones.</summary>
    public double[]? Marks { get; init; } = Listed;

    /// <summary>A ruler from one value to another, with a margin at each end as a share of the length.</summary>
    public static Ruler Over(string name, double least, double greatest, bool log, double margin = 0)
    {
        var (from, to) = log ? (Math.Log10(least), Math.Log10(greatest))
            : (Math.Max(least, -1e300), Math.Min(greatest, 1e300));
        if (!(from <= to))
            (from, to) = (0, 0);

        // Differences at the level of rounding are no variation.
        var size = Math.Max(Math.Abs(from), Math.Abs(to));
        var pad = to - from > Math.Max(1e-11 * size, 1e-290) ? margin * (to - from) : log || size < 1e-280 ? 0.5 : size / 10;
        return new(name, from - pad, to + pad, log);
    }

    /// <summary>Not finite for a value that has no place.</summary>
    public double Position(double value) =>
        Listed is not null ? Array.BinarySearch(Listed, value) : Log ? Math.Log10(value) : value;

    /// <summary>The position of a value that may lie between two that are listed.</summary>
    public double Between(double value)
    {
        if (Listed is null || Array.BinarySearch(Listed, value) is not (< 0 and var missing))
            return Position(value);
        var above = ~missing;
        return above == 0 || above == Listed.Length ? double.NaN
            : above - (Listed[above] - value) / (Listed[above] - Listed[above - 1]);
    }

    /// <summary>The cell that holds a value, or -1.</summary>
    public int Cell(double value) =>
        (Position(value) - From) / (To - From) is >= 0 and <= 1 and var share ? Math.Min((int)(share * Cells), Cells - 1) : -1;

    /// <summary>Ticks for an edge that has room for about <paramref name="room"/> short labels.</summary>
    public NumericManual Ticks(int room, bool across = false)
    {
        var ticks = new NumericManual();
        if (Marks is [])
            return ticks;
        if (Marks is not null)
        {
            var labels = Numerals.Distinctly(Marks);
            var longest = labels.Max(label => label.Length);
            var stride = (int)Math.Ceiling(Marks.Length / (across ? 7.0 * room / (longest + 1.5) : 2.5 * room));
            for (var i = 0; i < Marks.Length; i += stride)
                ticks.AddMajor(Position(Marks[i]), labels[i]);
        }
        else if (Log && To - From >= 1)
        {
            AddDecades(ticks, room);
        }
        else
        {
            var (from, to) = Log ? (Math.Pow(10, From), Math.Pow(10, To)) : (From, To);
            var values = Round(from, to, room);
            for (var fewer = room; across && fewer > 2 && Labels(values).Sum(label => label.Length + 2) > 7 * room;)
                values = Round(from, to, --fewer);

            // Rounding may put a tick at an end just outside, where it would not be drawn.
            foreach (var (value, label) in values.Zip(Labels(values)))
                ticks.AddMajor(Math.Clamp(Position(value), From, To), label);
        }
        return ticks;
    }

    /// <summary>All in one form: with the same number of decimals, or with powers of ten.</summary>
    private static IEnumerable<string> Labels(List<double> values)
    {
        var labels = values.ConvertAll(value => Numerals.Of(value, 14));
        if (labels.Exists(Numerals.HasPower))
            return values.Select(value => Numerals.Scientific(value, 14));
        var decimals = labels.Select(label => label.Split('.') is [_, var fraction] ? fraction.Length : 0).DefaultIfEmpty().Max();
        return values.Select(value => (value + 0.0).ToString("F" + decimals, null).Replace('-', '−'));
    }

    /// <summary>The multiples of 1, 2 or 5 times a power of ten.</summary>
    private static List<double> Round(double from, double to, int room)
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10((to - from) / room)));
        var step = unit * ((to - from) / room / unit) switch { <= 1.01 => 1, <= 2.02 => 2, <= 5.05 => 5, _ => 10 };
        List<double> values = [];
        for (var k = Math.Ceiling(from / step - 1e-9); k <= to / step + 1e-9 && values.Count < 2 * room + 2; k++)
            values.Add(k * step);
        return values;
    }

    private void AddDecades(NumericManual ticks, int room)
    {
        var stride = (int)Math.Ceiling((To - From) / room);
        var plain = From > -3.5 && To < 4.5;
        for (var decade = (int)Math.Floor(From); decade <= To + 1e-9; decade++)
        {
            for (var digit = 1; digit <= (stride == 1 ? 9 : 1); digit++)
            {
                var position = decade + Math.Log10(digit);
                if (position < From - 1e-9 || position > To + 1e-9)
                    continue;
                var value = digit * Math.Pow(10, decade);
                if (digit == 1 && decade % stride == 0 || digit is 2 or 5 && To - From < 2.1)
                    ticks.AddMajor(position, plain || digit > 1 ? Numerals.Of(value) : Numerals.Power(decade));
                else if (stride <= 5)
                    ticks.AddMinor(position);
            }
        }
    }
}
