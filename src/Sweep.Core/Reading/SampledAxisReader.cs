using Sweep.Expressions;
using Sweep.Studies;
using Sweep.Studies.Designs;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>Reads one axis of a sample: a range, or a distribution that <c>from</c> and <c>to</c> may cut.</summary>
internal static class SampledAxisReader
{
    public static readonly string[] Families = ["normal", "lognormal", "triangular"];
    public static readonly string[] Keys = [.. DesignReader.RangeKeys, .. Families];

    // A cut that keeps less than this is more likely a slip, such as ends in other units, than a study of a tail.
    private const double UnusualCut = 0.01;

    // Below this the share of a point within the cut would underflow.
    private const double EmptyCut = 1e-280;

    private const string OfTheLogarithm =
        "Its numbers are the mean and standard deviation of the logarithm, as in [log(1000), 0.3].";

    /// <summary>The axis, whose count is left at 0, and its entry in the resolved study. Null where it is at fault.</summary>
    public static (SampledAxis Axis, Outline Outline)? Read(Named entry, Faults faults)
    {
        if (entry.Value is not Mapping)
        {
            faults.Add(entry.Value.Position, $"Expected a range for '{entry.Name}' but found {Values.Describe(entry.Value)}.",
                "Write {from: 0, to: 1}, or a distribution such as {normal: [0.2, 0.02]}.");
            return null;
        }
        var before = faults.Count;
        var section = new Section(entry.Value, $"the range of '{entry.Name}'", Keys, faults);
        if (Array.Find(Families, section.Mentions) is { } family)
            return faults.Count > before ? null : ReadDistribution(entry.Name, family, section, faults);

        // What is unknown may be a distribution, which would need no ends.
        if (faults.Count > before && !section.Mentions("from") && !section.Mentions("to"))
            return null;
        if (DesignReader.ReadEnds(section, faults) is not var (from, to, scale))
            return null;
        var axis = new Axis(entry.Name, AxisSource.Sample, scale, Math.Min(from, to), Math.Max(from, to), 0);
        return (new(axis, new UniformMarginal(axis.Least, axis.Greatest, scale)),
            new() { { "from", axis.Least }, { "to", axis.Greatest }, { "scale", DesignReader.Scales[(int)scale] } });
    }

    private static (SampledAxis, Outline)? ReadDistribution(string name, string family, Section section, Faults faults)
    {
        var before = faults.Count;
        foreach (var other in Families.Except([family]))
            section.Forbid(other, $"The axis '{name}' has two distributions.", "Keep one of them.");
        section.Forbid("scale", "A distribution takes no 'scale'.", "For a normal logarithm, write lognormal: [mean, sd].");
        var (from, to) = (section["from"].Number(faults), section["to"].Number(faults));
        double[] numbers = [.. section[family].Items().Select(item => item.Number(faults) ?? 0)];
        if (from >= to)
            faults.Add(section.At("to"), "A cut needs 'from' below 'to'.");
        if (faults.Count > before)
            return null;

        var (low, high) = (from ?? double.NegativeInfinity, to ?? double.PositiveInfinity);
        var scale = family == "lognormal" ? Scale.Log : Scale.Linear;
        Marginal? distribution = (family, numbers) switch
        {
            ("triangular", [var least, var mode, var greatest]) when least <= mode && mode <= greatest && least < greatest =>
                new TriangularMarginal(least, mode, greatest, low, high),
            (not "triangular", [var mean, > 0 and var deviation]) => new NormalMarginal(mean, deviation, low, high, scale),
            _ => null,
        };
        var written = $"{family} [{string.Join(", ", numbers.Select(Probes.Short))}]";
        if (distribution is null)
        {
            faults.Add(section.At(family), $"{written} is not a distribution.", family switch
            {
                "normal" => "Give the mean and a standard deviation above 0, as in [0.2, 0.02].",
                "lognormal" => OfTheLogarithm,
                _ => "Give the least value, the mode and the greatest, in that order, as in [0, 0.2, 1].",
            });
            return null;
        }
        if (!IsUsable(distribution, written, scale, section.At(family), faults))
            return null;
        var axis = new Axis(name, AxisSource.Sample, scale, distribution.Least, distribution.Greatest, 0)
        {
            Distribution = written,
        };
        return (new(axis, distribution), new() { { family, numbers }, { "from", from }, { "to", to } });
    }

    private static bool IsUsable(Marginal distribution, string written, Scale scale, SourcePosition position, Faults faults)
    {
        var (before, advice) = (faults.Count, scale == Scale.Log ? OfTheLogarithm : null);
        if (!(distribution.Kept > EmptyCut))
        {
            faults.Add(position, $"The cut leaves nothing of {written}.", advice ?? "Widen 'from' and 'to'.");
        }
        else if (!(Math.Max(-distribution.Least, distribution.Greatest) <= DesignReader.LargestEnd)
            || (scale == Scale.Log && distribution.Least == 0))
        {
            faults.Add(position, $"{written} reaches beyond the range of numbers.", advice);
        }
        else if (distribution.Kept < UnusualCut)
        {
            faults.Warnings.Add(new(position, $"The cut keeps only a share of {distribution.Kept:G2} of {written}.", advice));
        }
        return faults.Count == before;
    }
}
