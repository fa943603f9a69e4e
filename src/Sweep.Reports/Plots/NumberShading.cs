using ScottPlot;
using Sweep.Analysis.Rows;
using Sweep.Models;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;

namespace Sweep.Reports.Plots;

/// <summary>Viridis, or for an exponent blue and red about the value at which stability is lost.</summary>
internal sealed class NumberShading : Shading
{
    private const int MostMarked = 10;

    // Cynthia Brewer's RdBu.
    private static readonly Func<double, Color> Diverging =
        ColorScale.Through("053061 2166AC 4393C3 92C5DE F7F7F7 F4A582 D6604D B2182B 67001F");

    private readonly ColorScale scale;
    private readonly Ruler ruler;
    private readonly bool whole;
    private readonly Spread spread;
    private readonly double? neutral;
    private double[] sums = [];
    private uint[] counts = [];

    public NumberShading(Selection points, string column, bool log)
    {
        spread = points.PooledSpread(column);
        log |= points.AxisOf(column)?.Scale == Studies.Scale.Log;
        var (least, greatest) = log ? (spread.Least, spread.Greatest) : spread.Bulk(tail: 0.02, reach: 0.5);
        if (Neutral(points, column) is { } value && !(log && value == 0)
            && points.Peers.All(peer => Neutral(peer, column) == value))
            (neutral, least, greatest) = (log ? 0 : value, Math.Min(least, value), Math.Max(greatest, value));
        ruler = Rulers.Over(column, spread, least, greatest, log, margin: 0);
        scale = new(ruler, Ramp);
        var counted = points.Columns.Any(known => known.Name == column && known.Type != ColumnType.Real);
        whole = !log && (counted || points.AxisOf(column) is not null)
            && spread is { IsListed: true, Distinct: { Length: > 0 and <= MostMarked } values } && values.All(double.IsInteger);
    }

    public override string Statistic => ruler.Log ? "geometric mean of" : "mean";

    /// <summary>The value of an exponent or of <c>leading</c> that parts decay from growth.</summary>
    public static double? Neutral(Selection points, string column) =>
        column == "leading" ? (points.Model.Kind == ModelKind.Map ? 1 : 0)
        : column.StartsWith("lyapunov", StringComparison.Ordinal) && column != "lyapunov_error" ? 0 : null;

    /// <summary>
    /// Each side of the neutral value has its own slope, since exponents reach much further below 0 than above.
    /// </summary>
    private Color Ramp(double position)
    {
        if (neutral is not { } middle)
            return ColorScale.Viridis(position);
        var offset = ruler.From + position * (ruler.To - ruler.From) - middle;
        var side = offset == 0 ? 0 : offset / (offset > 0 ? ruler.To - middle : middle - ruler.From);
        return Diverging((side + 1) / 2);
    }

    public override void Encode(RowBlock block, string column)
    {
        foreach (ref var value in block[column].Values.AsSpan(0, block.Count))
        {
            value = ruler.Position(value);
            if (double.IsInfinity(value))
                value = value > 0 ? ruler.To : ruler.From;
        }
    }

    public override Color ColorOf(double shade) => double.IsNaN(shade) ? Hues.Missing : scale.OfShare(scale.Share(shade));

    public override void Reserve(int cells) => (sums, counts) = (new double[cells], new uint[cells]);

    public override void Add(int cell, double shade)
    {
        if (!double.IsNaN(shade))
            (sums[cell], counts[cell]) = (sums[cell] + shade, counts[cell] + 1);
    }

    public override Color ColorOfCell(int cell, bool ties) => counts[cell] == 0 ? Hues.Missing
        : Ramp(scale.Share(sums[cell] / counts[cell]));

    public override void Explain(Figure figure)
    {
        // The mean of whole numbers need not be one: that of a condition is a probability.
        var marked = whole && !counts.Any(count => count > 1);
        if (spread.Count + spread.Infinite > 0)
            figure.Bar = marked ? new(ruler with { Marks = spread.Distinct }, Ramp) : scale;
        Rulers.NoteEnds(figure, ruler, spread);
        if (spread.Infinite > 0)
            figure.Notes.Add($"An infinite value ({Numerals.Count(spread.Infinite, "point")}) counts as the end of the scale.");
        if (spread.Nulls > 0)
            figure.Notes.Add($"Grey: no value ({Numerals.Count(spread.Nulls, "point")}).");
    }
}
