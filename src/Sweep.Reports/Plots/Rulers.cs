using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Studies;

namespace Sweep.Reports.Plots;

/// <summary>Chooses the scale, the ends and the cells of a figure's edges.</summary>
internal static class Rulers
{
    public const int MostCells = 1200;

    private const int MostMarked = 10;

    /// <summary>A cell for each value of a grid's axis, or for each run of values where they are too many.</summary>
    public static Ruler Cells(Selection points, string column, bool log)
    {
        var (axis, spread) = (points.AxisOf(column)!, points.SpreadOf(column));
        var values = spread.Distinct;
        foreach (var scale in log || axis.Scale == Scale.Log ? [Scale.Log] : (Scale[])[Scale.Linear, Scale.Log])
        {
            if (!spread.Varies || Step(axis, values, scale) is not { } step)
                continue;
            var ruler = Ruler.Over(column, spread.Least, spread.Greatest, scale == Scale.Log);
            var count = Math.Round((ruler.To - ruler.From) / step) + 1;
            return ruler with
            {
                From = ruler.From - step / 2,
                To = ruler.To + step / 2,
                Cells = (int)Math.Min(count, MostCells),
                Marks = count <= MostMarked && values.All(Numerals.IsRound) ? values : null,
            };
        }
        return spread.IsListed ? new(column, -0.5, values.Length - 0.5, Listed: values) { Cells = values.Length }
            : Span(points, column, log) with { Cells = MostCells / 4 };
    }

    /// <summary>A continuous ruler. A result that follows a logarithmic axis over decades is logarithmic too.</summary>
    public static Ruler Span(Selection points, string column, bool log, double margin = 0)
    {
        var (axis, spread) = (points.AxisOf(column), points.SpreadOf(column));
        log |= axis is not null
            ? axis.Scale == Scale.Log || axis is { Source: AxisSource.Grid, Count: > 2 } && spread.Varies
                && Step(axis, spread.Distinct, Scale.Linear) is null && Step(axis, spread.Distinct, Scale.Log) is not null
            : spread.Least > 0 && spread.Greatest / spread.Least is >= 100 and <= 1e12
                && points.Varying.Exists(varying => varying.Axis.Scale == Scale.Log);
        var (least, greatest) = axis is null && !log ? spread.Bulk(tail: 0.01, reach: 10) : (spread.Least, spread.Greatest);

        // A sample falls just short of its range's ends, which are the round numbers.
        if (axis is { Source: AxisSource.Sample, Distribution: null } && points.Filter is null)
            (least, greatest) = (axis.Least, axis.Greatest);
        var ruler = Over(column, spread, least, greatest, log, margin);
        return spread.Varies || spread.Count == 0 ? ruler : ruler with { Marks = [spread.Least] };
    }

    public static Ruler Over(string name, Spread spread, double least, double greatest, bool log, double margin) =>
        log && spread.Greatest <= 0
            ? throw PlotRequest.Refusal("--log", $"'{name}' has no value above 0.")
            : Ruler.Over(name, log && least <= 0 ? spread.LeastPositive : least, greatest, log, margin);

    /// <summary>Says so if a ruler leaves out some of the values.</summary>
    public static void NoteCut(Figure figure, Ruler ruler, Spread spread)
    {
        if (ruler.Log && spread.Least <= 0)
            figure.Notes.Add($"Values of {ruler.Name} that are not above 0 are not drawn.");
        else if (spread.Count > 0 && (ruler.Cell(spread.Least) < 0 || ruler.Cell(spread.Greatest) < 0))
            figure.Notes.Add($"Some values of {ruler.Name} are off the scale: it runs from {Extent(spread)}.");
    }

    /// <summary>Says so if a colour scale ends short of some of the values.</summary>
    public static void NoteEnds(Figure figure, Ruler ruler, Spread spread)
    {
        if (spread.Count > 0 && (ruler.Cell(spread.Least) < 0 || ruler.Cell(spread.Greatest) < 0))
            figure.Notes.Add($"Values beyond the scale take its end colours: {ruler.Name} runs from {Extent(spread)}.");
    }

    private static string Extent(Spread spread) => $"{Numerals.Of(spread.Least, 3)} to {Numerals.Of(spread.Greatest, 3)}";

    /// <summary>The step of an axis whose values are evenly spaced on this scale.</summary>
    private static double? Step(Axis axis, double[] values, Scale scale)
    {
        var step = (Position(axis.Greatest) - Position(axis.Least)) / (axis.Count - 1);
        return step > 0 && double.IsFinite(step) && values.Select(value => (Position(value) - Position(axis.Least)) / step)
            .All(index => Math.Abs(index - Math.Round(index)) < 0.01) ? step : null;

        double Position(double value) => scale == Scale.Log ? Math.Log10(value) : value;
    }
}
