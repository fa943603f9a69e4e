using ScottPlot;
using Sweep.Analysis.Rows;
using Sweep.Models;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;

namespace Sweep.Reports.Plots;

/// <summary>
/// A colour for each period, and its attractor's colour for a point that has none. Where a flow's period varies smoothly, cycles
/// are one category with a scale. A shade's whole part is its category, and its fraction is half its share of that scale.
/// </summary>
internal sealed class PeriodShading : Shading
{
    private const string Period = "period", Attractor = "attractor", Cycle = "cycle";

    // A forced flow's periods are multiples of one, and differ among themselves only in later digits.
    private const int Digits = 4, MostCounted = 10_000;

    // Those of Hues.All that no other attractor has, for the periods from 2 up.
    private static readonly int[] Slots = [2, 5, 9, 10, 8, 7, 12, 11, 13];

    // Cynthia Brewer's YlOrBr, which unlike viridis is near to no attractor's colour.
    private static readonly Func<double, Color> Warm = ColorScale.Through("FFF7BC FEC44F EC7014 662506");

    private readonly List<(string Label, Color Color)> categories = [];
    private readonly Dictionary<string, int> ofAttractor = [];
    private readonly Dictionary<double, int> ofPeriod = [];
    private readonly ColorScale? scale;
    private readonly Spread spread;
    private readonly bool steps;
    private Votes votes = new(0, 0);
    private double[] sums = [];

    public PeriodShading(Selection points, bool log)
    {
        spread = points.PooledSpread(Period);
        steps = points.Peers.All(peer => peer.Model.Kind == ModelKind.Map);
        var periods = Count(points);
        if (!steps && periods.Count > Slots.Length)
        {
            var (least, greatest) = log ? (spread.Least, spread.Greatest) : spread.Bulk(tail: 0.02, reach: 0.5);
            scale = new(Rulers.Over(Period, spread, least, greatest, log, margin: 0), Warm);
        }
        var present = points.PooledLabels(Attractor);
        var palette = LabelShading.Colors(points.Run, Attractor, present.Keys);
        foreach (var attractor in ResultLabels.Attractors.Append("").Where(present.ContainsKey))
        {
            if (attractor == Cycle && scale is null && !AddPeriods(periods, present[Cycle]))
                continue;
            ofAttractor[attractor] = categories.Count;
            categories.Add(attractor == Cycle ? ("other periods", Hues.Others)
                : (attractor is "" ? "no value" : attractor, palette[attractor]));
        }
    }

    public override string Statistic => scale is null ? "most common" : "most common attractor, or the mean";
    public override IEnumerable<string> AlsoReads => [Attractor];

    public static bool Suits(Selection points, string? column) => column == Period && points.IsLabel(Attractor);

    public override void Encode(RowBlock block, string column)
    {
        var (values, attractors) = (block[column].Values, block[Attractor]);
        int[] shades = [.. attractors.Labels.Append("").Select(label => ofAttractor.GetValueOrDefault(label))];
        for (var row = 0; row < block.Count; row++)
        {
            var (period, code) = (values[row], attractors.Values[row]);
            var category = double.IsNaN(code) ? shades[^1] : shades[(int)code];
            values[row] = !double.IsFinite(period) ? category
                : scale is null ? ofPeriod.GetValueOrDefault(Rounded(period), category)
                : category + scale.Share(scale.Ruler.Position(period)) / 2;
        }
    }

    public override Color ColorOf(double shade) =>
        IsScaled((int)shade) ? scale!.OfShare(shade % 1 * 2) : categories[(int)shade].Color;

    public override void Reserve(int cells) =>
        (votes, sums) = (new(categories.Count, cells), new double[scale is null ? 0 : cells]);

    public override void Add(int cell, double shade)
    {
        votes.Add((int)shade, cell);
        if (scale is not null)
            sums[cell] += shade % 1;
    }

    public override Color ColorOfCell(int cell, bool ties) => votes.Winner(cell, ties) is not { } best ? Hues.Tie
        : ColorOf(IsScaled(best) ? best + sums[cell] / votes[best, cell] : best);

    public override void Explain(Figure figure)
    {
        figure.Bar = scale;
        if (scale is null)
            figure.ColorHeading(Period);
        foreach (var (label, color) in categories.Where((_, i) => !IsScaled(i)))
            figure.Key(label, color);
        if (votes.Tied)
            figure.Key("a tie", Hues.Tie);
        if (scale is not null)
            Rulers.NoteEnds(figure, scale.Ruler, spread);
    }

    private bool IsScaled(int category) => scale is not null && category == ofAttractor.GetValueOrDefault(Cycle, -1);

    private double Rounded(double period) =>
        steps ? period : double.Parse(period.ToString("e" + (Digits - 1), null), null);

    private Dictionary<double, long> Count(Selection points)
    {
        Dictionary<double, long> counts = [];
        foreach (var block in points.Peers.SelectMany(peer => peer.Blocks(Period)))
        {
            foreach (var value in block[Period].Values.AsSpan(0, block.Count))
            {
                if (double.IsFinite(value) && Rounded(value) is var period
                    && (counts.TryGetValue(period, out var count) || counts.Count < MostCounted))
                    counts[period] = count + 1;
            }
            if (!steps && counts.Count > Slots.Length)
                break;
        }
        return counts;
    }

    /// <summary>Gives the most common periods a colour, and tells whether any of the cycles is left without.</summary>
    private bool AddPeriods(Dictionary<double, long> counts, long cycles)
    {
        var shown = counts.OrderByDescending(entry => entry.Value).ThenBy(entry => entry.Key).Take(Slots.Length)
            .Select(entry => entry.Key).Order().ToList();
        int? Own(double period) =>
            double.IsInteger(period) && period >= 2 && period - 2 < Slots.Length ? Slots[(int)period - 2] : null;
        var free = new Queue<int>(Slots.Where(slot => !shown.Exists(period => Own(period) == slot)));
        foreach (var period in shown)
        {
            ofPeriod[period] = categories.Count;
            categories.Add((Numerals.Of(period), Hues.All[Own(period) ?? free.Dequeue()]));
        }
        return shown.Sum(period => counts[period]) < cycles;
    }
}
