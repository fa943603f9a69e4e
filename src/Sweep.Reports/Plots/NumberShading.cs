using ScottPlot;
using Sweep.Analysis.Rows;
using Sweep.Models;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Range = ScottPlot.Range;

namespace Sweep.Reports.Plots;

/// <summary>Viridis, or for an exponent blue and red about the value at which stability is lost.</summary>
internal sealed class NumberShading : Shading, IHasColorAxis, IColormap
{
    private const int Levels = 255;

    // Cynthia Brewer's RdBu.
    private static readonly Color[] Diverging =
        [.. "053061 2166AC 4393C3 92C5DE F7F7F7 F4A582 D6604D B2182B 67001F".Split(' ').Select(hex => Color.FromHex("#" + hex))];

    private readonly ScottPlot.Colormaps.Viridis viridis = new();
    private readonly Ruler ruler;
    private readonly Spread spread;
    private readonly double? neutral;
    private double[] sums = [];
    private uint[] counts = [];

    public NumberShading(Selection points, string column, bool log)
    {
        spread = points.SpreadOf(column);
        log |= points.AxisOf(column)?.Scale == Studies.Scale.Log;
        var (least, greatest) = log ? (spread.Least, spread.Greatest) : spread.Bulk(tail: 0.02, reach: 0.5);
        if (Neutral(points, column) is { } value && !(log && value == 0))
            (neutral, least, greatest) = (log ? 0 : value, Math.Min(least, value), Math.Max(greatest, value));
        ruler = Rulers.Over(column, spread, least, greatest, log, margin: 0);
        if (!log && spread is { IsListed: true, Distinct: { Length: > 0 and <= 10 } values } && values.All(double.IsInteger))
            ruler = ruler with { Marks = values };
    }

    public override string Statistic => ruler.Log ? "geometric mean of" : "mean";
    public string Name => ruler.Name;

    public IColormap Colormap
    {
        get => this;
        set => throw new NotSupportedException();
    }

    /// <summary>The value of an exponent or of <c>leading</c> that parts decay from growth.</summary>
    public static double? Neutral(Selection points, string column) =>
        column == "leading" ? (points.Model.Kind == ModelKind.Map ? 1 : 0)
        : column.StartsWith("lyapunov", StringComparison.Ordinal) && column != "lyapunov_error" ? 0 : null;

    public Range GetRange() => new(ruler.From, ruler.To);

    /// <summary>
    /// Each side of the neutral value has its own slope, since exponents reach much further below 0 than above.
    /// </summary>
    public Color GetColor(double position)
    {
        position = Math.Clamp(position, 0, 1);
        if (neutral is not { } middle)
            return viridis.GetColor(position);
        var offset = ruler.From + position * (ruler.To - ruler.From) - middle;
        var side = offset == 0 ? 0 : offset / (offset > 0 ? ruler.To - middle : middle - ruler.From);
        var place = Math.Clamp((side + 1) / 2, 0, 1) * (Diverging.Length - 1);
        var stop = Math.Min((int)place, Diverging.Length - 2);
        return Diverging[stop].MixedWith(Diverging[stop + 1], place - stop);
    }

    public override void Encode(RowColumn column, int rows)
    {
        foreach (ref var value in column.Values.AsSpan(0, rows))
        {
            value = ruler.Position(value);
            if (double.IsInfinity(value))
                value = value > 0 ? ruler.To : ruler.From;
        }
    }

    public override Color ColorOf(double shade) => double.IsNaN(shade) ? Hues.Missing
        : GetColor(Math.Round((shade - ruler.From) / (ruler.To - ruler.From) * Levels) / Levels);

    public override void Reserve(int cells) => (sums, counts) = (new double[cells], new uint[cells]);

    public override void Add(int cell, double shade)
    {
        if (!double.IsNaN(shade))
            (sums[cell], counts[cell]) = (sums[cell] + shade, counts[cell] + 1);
    }

    public override Color ColorOfCell(int cell, bool ties) => counts[cell] == 0 ? Hues.Missing
        : GetColor((sums[cell] / counts[cell] - ruler.From) / (ruler.To - ruler.From));

    public override void Explain(Figure figure)
    {
        if (spread.Count + spread.Infinite > 0)
        {
            var bar = figure.Plot.Add.ColorBar(this);
            bar.Width = 16;
            Figure.Style(bar.Axis, ruler, room: 10);

            // Upright like the left edge's, since b on its other side reads as q.
            (bar.Axis.Label.Rotation, bar.Axis.Label.OffsetX) = (-90, -9);
        }
        if (spread.Count > 0 && (ruler.Cell(spread.Least) < 0 || ruler.Cell(spread.Greatest) < 0))
            figure.Notes.Add($"Values beyond the scale take its end colours: {Name} runs from {Rulers.Extent(spread)}.");
        if (spread.Infinite > 0)
            figure.Notes.Add($"An infinite value ({Numerals.Count(spread.Infinite, "point")}) counts as the end of the scale.");
        if (spread.Nulls > 0)
            figure.Notes.Add($"Grey: no value ({Numerals.Count(spread.Nulls, "point")}).");
    }
}
