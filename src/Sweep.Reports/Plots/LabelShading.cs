using ScottPlot;
using Sweep.Analysis.Rows;
using Sweep.Models.Reading;
using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Results;

namespace Sweep.Reports.Plots;

/// <summary>A colour for each label. The rarest share one when there are more labels than colours.</summary>
internal sealed class LabelShading : Shading
{
    private readonly string name;
    private readonly List<string> shown;
    private readonly Color[] colors;
    private readonly int others;
    private Votes votes = new(0, 0);

    public LabelShading(Selection points, string column)
    {
        var labels = points.PooledLabels(column);
        List<string> names = column switch
        {
            "attractor" => [.. ResultLabels.Attractors],
            "status" => [.. ResultLabels.Statuses],
            "regime" or "reached" or "survivors" => [.. NamesIn(points.Run, column)],
            _ => [],
        };
        shown =
        [
            .. labels.OrderByDescending(entry => entry.Value).ThenBy(entry => entry.Key, StringComparer.Ordinal)
                .Take(Hues.All.Length).Select(entry => entry.Key)
                .OrderBy(label => (label is "", label is "none", label.Count(c => c == '+'), (uint)names.IndexOf(label)))
                .ThenBy(label => label, StringComparer.Ordinal),
        ];
        var palette = Colors(points.Run, column, shown);
        (name, others, colors) = (column, labels.Count - shown.Count, [.. shown.Select(label => palette[label]), Hues.Others]);
    }

    public override string Statistic => "most common";

    /// <summary>An equilibrium has one colour, whether it is named as a regime, as what was reached or as a branch.</summary>
    public static Dictionary<string, Color> Colors(RunState run, string column, IReadOnlyCollection<string> shown)
    {
        var equilibria = column is "regime" or "reached" or "equilibrium";
        return Hues.For(
            column, shown, equilibria || column == "survivors" ? NamesIn(run, column) : [],
            equilibria ? run.Models.SelectMany(model => model.Summary.Ranked("regime")) : []);
    }

    /// <summary>The names that a column's labels are made of, in an order that depends only on the run's models.</summary>
    public static IEnumerable<string> NamesIn(RunState run, string column) => run.Manifest.Models.SelectMany(model =>
        column == "survivors" ? model.Variables
        : ModelReader.Parse(model.Text, "model.yaml", new())?.Equilibria.Select(form => form.Name) ?? []).Distinct();

    public override void Encode(RowBlock block, string column)
    {
        int[] shades =
            [.. block[column].Labels.Append("").Select(label => shown.IndexOf(label) is >= 0 and var i ? i : shown.Count)];
        foreach (ref var value in block[column].Values.AsSpan(0, block.Count))
            value = double.IsNaN(value) ? shades[^1] : shades[(int)value];
    }

    public override Color ColorOf(double shade) => colors[(int)shade];

    public override void Reserve(int cells) => votes = new(colors.Length, cells);

    public override void Add(int cell, double shade) => votes.Add((int)shade, cell);

    public override Color ColorOfCell(int cell, bool ties) => votes.Winner(cell, ties) is { } best ? colors[best] : Hues.Tie;

    public override void Explain(Figure figure)
    {
        figure.ColorHeading(name);
        foreach (var (label, color) in shown.Zip(colors))
            figure.Key(label is "" ? "no value" : label, color);
        if (others > 0)
            figure.Key(Numerals.Count(others, "other"), Hues.Others);
        if (votes.Tied)
            figure.Key("a tie", Hues.Tie);
    }
}
