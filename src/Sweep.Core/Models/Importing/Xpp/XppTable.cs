using Sweep.Expressions;
using Sweep.Yaml;
using static Sweep.Models.Importing.Compose;

namespace Sweep.Models.Importing.Xpp;

/// <summary>A file of evenly spaced values: their count, the first and last arguments, and then a value on each line.</summary>
internal sealed record XppTable(double First, double Last, double[] Values, bool Steps)
{
    private double Spacing => (Last - First) / (Values.Length - 1);

    public static XppTable Read(XppSymbol table, ForeignFile source, Faults faults)
    {
        var path = TextFile.Beside(source.Path, table.Text);
        var lines = TextFile.Read(path, table.Position, faults)
            .ReplaceLineEndings("\n").Split('\n', StringSplitOptions.TrimEntries);
        source.Files.Add(Path.GetFullPath(path));
        if (lines[0].StartsWith('s'))
            throw new Refusal($"Sweep cannot import the table '{table.Name}', which is a cubic spline.");
        var steps = lines[0].StartsWith('i');
        lines[0] = lines[0].TrimStart('i');

        // XPP reads the number that a line begins with.
        double Cell(int line) => line < lines.Length && XppReader.Leading(lines[line].Split(' ', '\t')[0]) is (var value, true)
            ? value : throw new Refusal($"Line {line + 1} of the table {Suggestion.Quote(table.Text)} should be a number.");

        var (count, first, last) = (Cell(0), Cell(1), Cell(2));
        if (count < 2 || !double.IsInteger(count) || first >= last)
            throw new Refusal($"The table '{table.Name}' must begin with a count of 2 or more, and two rising arguments.");
        return new(first, last, [.. Enumerable.Range(3, (int)Math.Min(count, lines.Length)).Select(Cell)], steps);
    }

    public Outline Series() => new()
    {
        { "points", Values.Select((value, k) => new[] { k == Values.Length - 1 ? Last : First + k * Spacing, value }) },
        { "between", Steps ? "steps" : null },
    };

    /// <summary>
    /// XPP continues a table's first and last slopes, where a series holds its end values. This is the difference at
    /// <paramref name="x"/>, or null where both ends are level.
    /// </summary>
    public Syntax? Beyond(Syntax x)
    {
        Syntax Ramp(double rise, string side, double end) =>
            rise == 0 ? Number(0) : Infix(Number(rise / Spacing), "*", Call(side, Infix(x, "-", Number(end)), Number(0)));

        var (below, above) = (Ramp(Values[1] - Values[0], "min", First), Ramp(Values[^1] - Values[^2], "max", Last));

        // XPP rounds a place in the table towards 0, so the first step reaches one spacing below it.
        if (Steps && below.Literal() != 0)
            below = Call("if", Infix(x, "<=", Number(First - Spacing)), below, Number(0));
        return Infix(below, "+", above) is var both && both.Literal() == 0 ? null : both;
    }
}
