using Sweep.Expressions;
using Sweep.Reading.Tables;
using Sweep.Studies;
using Sweep.Studies.Designs;
using Sweep.Studies.Tables;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>
/// Reads a study's <c>table</c>, <c>grid</c> and <c>sample</c>, with the changes that <c>--set</c> makes.
/// </summary>
internal sealed class DesignReader
{
    /// <summary>It leaves room to subtract one end from the other.</summary>
    public const double LargestEnd = 1e305;

    public static readonly string[] AxisKeys = ["from", "to", "count", "step", "scale"];
    public static readonly string[] RangeKeys = ["from", "to", "scale"];
    public static readonly string[] SampleKeys = ["method", "count", "over"];
    public static readonly string[] TableKeys = ["path", "text", "ignore", "decimal", "sheet"];
    public static readonly string[] Scales = ["linear", "log"];
    public static readonly string[] Methods = ["sobol", "lhs", "random", "saltelli"];
    public static readonly string[] DecimalMarks = ["point", "comma"];

    private readonly Overrides overrides;
    private readonly Inputs inputs;
    private readonly Faults faults;

    public DesignReader(Section study, long seed, Overrides overrides, Inputs inputs, Faults faults)
    {
        (this.overrides, this.inputs, this.faults) = (overrides, inputs, faults);
        var grid = new Outline();
        foreach (var entry in Claim(study["grid"].Names("'grid'", faults), "grid"))
            grid.Add(entry.Name, entry.Value is Mapping ? ReadRange(entry) : ReadList(entry));
        Outline.Add("grid", grid.OrNull());
        if (study["sample"] is { IsNull: false } sample)
            ReadSample(new(sample, "'sample'", SampleKeys, faults), seed);
        if (study["table"] is { IsNull: false } table)
            ReadTable(table);
    }

    /// <summary>Slowest first. The table leads, so that it is read in order.</summary>
    public List<Factor> Factors { get; } = [];
    public Outline Outline { get; } = [];
    public TableSource? Table { get; private set; }

    private List<Named> Claim(List<Named> entries, string key) =>
        overrides.Replace(entries, key).FindAll(entry => inputs.Claim(entry.Name, key, entry.Position));

    private double[]? ReadList(Named axis)
    {
        var values = axis.Value.Items().Select(item => item.Number(faults)).ToList();
        if (values.Count == 0)
        {
            faults.Add(axis.Position, $"The axis '{axis.Name}' is empty.",
                "Give values, as in [0.1, 0.2], or {from: 0, to: 1, count: 11}.");
        }
        if (values.Count == 0 || values.Contains(null))
            return null;
        if (axis.Value.Items() is [Scalar whole, Scalar rest] && FlowCommas.Splits(whole, rest))
        {
            faults.Warnings.Add(new(whole.Position, $"[{whole.Text},{rest.Text}] is read as two values.",
                "Put a space after the comma if so; write a single number with a decimal point and no comma."));
        }
        if (axis.Value.Items() is [Scalar only] && only.Text.Split('-', '–') is [[_, ..] from, [_, ..] to]
            && (from + to).All(c => c == '.' || char.IsAsciiDigit(c)))
        {
            faults.Add(only.Position, $"'{only.Text}' is ambiguous: it could be a range or a difference.",
                $"Write {{from: {from}, to: {to}, count: 10}}, or {from} - {to}.");
        }
        double[] listed = [.. values.Select(value => value!.Value)];
        Factors.Add(new ListAxis(axis.Name, listed));
        return listed;
    }

    public static (double From, double To, Scale Scale)? ReadEnds(Section range, Faults faults)
    {
        var (from, to) = (range.Require("from", "0").Number(faults), range.Require("to", "1").Number(faults));
        var scale = (Scale)(range.Choice("scale", Scales) ?? 0);
        if (from is null || to is null)
            return null;
        if (scale == Scale.Log && !(from > 0 && to > 0))
        {
            faults.Add(range.At(from > 0 ? "to" : "from"), "A log scale needs both ends above 0.",
                "Use a small end such as 1e-6, or scale: linear.");
        }
        else if (Math.Max(Math.Abs(from.Value), Math.Abs(to.Value)) > LargestEnd)
        {
            faults.Add(range.Position, "The ends of a range must be within ±1e305.");
        }
        else
        {
            return (from.Value, to.Value, scale);
        }
        return null;
    }

    private Outline? ReadRange(Named axis)
    {
        if (Array.Exists(SampledAxisReader.Families, ((Mapping)axis.Value).Has))
        {
            faults.Add(axis.Position, $"The axis '{axis.Name}' has a distribution, which only a sample can draw from.",
                "Put it in the study under sample: {count: 1024, over: {...}}.");
            return null;
        }
        var before = faults.Count;
        var range = new Section(axis.Value, $"the axis '{axis.Name}'", AxisKeys, faults);
        var (ends, count) = (ReadEnds(range, faults), range.Integer("count", 1, ProductDesign.MostPoints));
        var step = range.Number("step", size => size != 0, "other than 0");
        if (range.Mentions("count"))
            range.Forbid("step", "An axis takes 'count' or 'step', not both.", "Keep one of them.");
        else if (!range.Mentions("step"))
            faults.Add(range.Position, $"The axis '{axis.Name}' has neither 'count' nor 'step'.", "Add one, as in count: 100.");
        if (ends is not var (from, to, scale) || faults.Count > before)
            return null;

        var steps = step is null ? count!.Value - 1 : RangeAxis.Fit(from, to, step.Value).Steps;
        if (count == 1 && from != to)
        {
            faults.Add(range.At("count"), "One value cannot include both ends.",
                $"Write [{Syntax.Format(from)}], or a count of 2 or more.");
        }
        else if (step is not null && scale == Scale.Log)
        {
            faults.Add(range.At("step"), "A log axis has no even 'step'.", "Give its 'count'.");
        }
        else if (steps < 0)
        {
            faults.Add(range.At("step"), $"The axis '{axis.Name}' is empty: its step leads away from 'to'.",
                "Swap the ends, or change the step's sign.");
        }
        else if (!(steps < ProductDesign.MostPoints))
        {
            faults.Add(range.At("step"), $"The axis '{axis.Name}' has more than 2^53 values.", "Take a larger step.");
        }
        else
        {
            Factors.Add(step is null ? RangeAxis.Counted(axis.Name, from, to, count!.Value, scale)
                : RangeAxis.Stepped(axis.Name, from, to, step.Value));
        }
        return new() { { "from", from }, { "to", to }, { "count", count }, { "step", step }, { "scale", Scales[(int)scale] } };
    }

    private void ReadSample(Section sample, long seed)
    {
        var method = (SampleMethod)(sample.Choice("method", Methods) ?? 0);
        var count = sample.Require("count", "1024").Integer("count", 1, Sample.MostRows, faults) ?? 1;
        var over = sample.Require("over", "{a: {from: 0, to: 1}}");
        if (over is { IsNull: true } or Mapping { Entries.Count: 0 })
            faults.Add(sample.At("over"), "The sample has no axes.", "Give a range for each, as in a: {from: 0, to: 1}.");
        var (axes, ranges) = (new List<SampledAxis>(), new Outline());
        foreach (var entry in Claim(over.Names("'over'", faults), "sample"))
        {
            if (SampledAxisReader.Read(entry, faults) is not var (axis, outline))
                continue;
            axes.Add(axis);
            ranges.Add(entry.Name, outline);
        }
        if (axes.Count > Sample.MostAxes(method))
        {
            faults.Add(sample.At("over"), $"A {method} sample takes up to {Sample.MostAxes(method)} axes, not {axes.Count}.",
                "Use method: lhs.");
        }
        else if (axes.Count > 0)
        {
            Factors.Add(new Sample(method, count, axes, seed));
            Outline.Add("sample", new Outline { { "method", Methods[(int)method] }, { "count", count }, { "over", ranges } });
        }
    }

    private void ReadTable(YamlNode node)
    {
        var options = node is Mapping ? new Section(node, "'table'", TableKeys, faults) : null;
        var path = options is null ? node : options.Require("path", "stocks.csv");
        if (path.Text(faults, "a file's path") is not { } file || !inputs.AreKnown)
            return;
        var source = new TableSource(TextFile.Beside(node.Position.File, file), path!.Position)
        {
            Text = Headers("text"),
            Ignore = Headers("ignore"),
            DecimalMark = options?.Choice("decimal", DecimalMarks) is { } mark ? ".,"[mark] : null,
            Sheet = options?["sheet"].Text(faults, "a sheet's name"),
        };
        if (TableReader.Read(source, new(inputs.Names, inputs.IsOverridden), faults) is not var (table, read))
            return;
        foreach (var axis in table.Axes)
            inputs.Claim(axis.Name, "table", table.Header(axis.Name));
        // Where --set replaced every axis of the table, it has no points to add.
        if (table.Axes.Count > 0)
        {
            Factors.Insert(0, table);
            Table = read;
        }

        List<string> Headers(string key) =>
            [.. (options?[key]).Items().Select(item => item.Text(faults, "a column's name")).OfType<string>()];
    }
}
