using Sweep.Analysis.Measuring;
using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies;
using Sweep.Yaml;

namespace Sweep.Reading;

/// <summary>Reads the keys of <c>longrun</c> that serve a model with noise, and refuses those that cannot.</summary>
internal sealed class NoiseReader(Section section, IReadOnlyList<Model> models, Faults faults)
{
    public const int MostReplicates = 1_000_000_000;
    public const int MostQuantiles = 99;

    /// <summary>A point's rows are held in memory together, and this many numbers take 256 MB.</summary>
    public const int MostValues = 1 << 25;

    /// <summary>Why the tables that have rows for each run cannot be written, or null if they can.</summary>
    public static (string Cause, string Fix)? TooManyRows(LongRunOptions options, TableKind[] tables, IReadOnlyList<Model> models)
    {
        foreach (var model in models.Where(model => model.HasNoise && options.Replicates > 1))
        {
            var recorded = tables.Contains(TableKind.Trajectories) && options.Record is { } record
                ? record.Last * (3.0 + model.Variables.Count + record.Also.Count) : 0;
            var listed = tables.Contains(TableKind.Replicates)
                ? 3 + Measures.Asked(options).Sum(measure => measure.Columns(model).Count()) : 0;
            if ((recorded + listed) * options.Replicates > MostValues)
            {
                return ($"The rows of one point's {options.Replicates} runs would hold more than {MostValues} numbers.",
                    $"Use up to {(int)(MostValues / (recorded + listed))} replicates, or leave "
                        + $"'{(recorded > listed ? "trajectories" : "replicates")}' out of the 'tables' of 'output'.");
            }
        }

        return null;
    }

    public LongRunOptions Read(LongRunOptions options)
    {
        options = options with
        {
            Replicates = (int?)section.Integer("replicates", 1, MostReplicates),
            CommonNoise = section.Flag("common_noise") ?? options.CommonNoise,
        };
        if (section["quantiles"] is { IsNull: false } list)
            options = options with { Quantiles = ReadQuantiles(list) };
        if (models.FirstOrDefault(model => model.HasNoise) is { } noisy)
            return WithoutAttractor(options, noisy);

        if (models.Count > 0 && !models.Any(model => model.Faulty))
        {
            section.Forbid("replicates", "'replicates' needs a model with noise. Without it every run is the same.",
                "Give a map 'random' draws, or use kind: sde.");
        }

        return options;
    }

    private double[] ReadQuantiles(YamlNode list)
    {
        if (!section.Mentions("replicates"))
        {
            faults.Add(section.At("quantiles"), "'quantiles' are taken over a point's runs.",
                "Add some, as in replicates: 1000.");
        }

        List<double> levels = [];
        foreach (var item in list is Scalar ? [list] : list.Items())
        {
            if (item.Number(faults) is not { } level)
                continue;
            if (level is >= 0 and <= 1)
                levels.Add(level);
            else
                faults.Add(item.Position, $"A quantile must be from 0 to 1, not {Syntax.Format(level)}.", "Write 0.05 for 5%.");
        }

        if (levels.Count > MostQuantiles)
            faults.Add(section.At("quantiles"), $"A study takes up to {MostQuantiles} quantiles.");
        return [.. levels.Order().DistinctBy(ReplicateScope.Suffix).Take(MostQuantiles)];
    }

    // Noise keeps an orbit from settling, so there is nothing to label, and nothing to group starts by.
    private LongRunOptions WithoutAttractor(LongRunOptions options, Model noisy)
    {
        var labelling = Measures.Asked(options).FindAll(measure => measure.FollowsOn).ConvertAll(measure => measure.Key);
        if (section["measure"] is { IsNull: false } && labelling.Count > 0)
        {
            faults.Add(section.At("measure"), $"The model '{noisy.Name}' has noise, so it has no '{labelling[0]}'.",
                "Leave it out. 'stability' describes the model with every draw at its mean.");
        }

        if (options.Starts > 1)
        {
            faults.Add(section.At("starts"), $"Several starts look for attractors, and the model '{noisy.Name}' has noise.",
                "Use 'replicates', and make initial_" + noisy.Variables[0] + " an axis to vary the start.");
        }

        return options with { Measures = [.. options.Measures.Except(labelling)] };
    }
}
