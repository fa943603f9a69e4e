using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Analysis.Measuring;

internal static partial class Measures
{
    public static readonly Measure Attractor = new AttractorMeasure();
}

/// <summary>The kind of attractor that the orbit reaches, its period, and who is left on it.</summary>
internal sealed class AttractorMeasure() : Measure("attractor", place: 4)
{
    public override bool FollowsOn => true;

    public override IEnumerable<ColumnSpec> Columns(Model model) =>
    [
        new("attractor", ColumnType.Label), new("period", ColumnType.Real),
        new("survivors", ColumnType.Label), new("reached", ColumnType.Label), new("followed_to", ColumnType.Real),
    ];

    public override MeasureCost Cost(Model model) => new(Length: 2, Width: 1);

    public override Func<Readout> Attach(Driver driver) => () =>
        new AttractorReadout(new(driver.Probe, driver.Orbit.Options.Starts > 1), driver.Orbit.Dynamics.Model);

    public override Func<int, Doubt> DoubtOf(Fact fact, RowBlock points, LongRunRows runs) =>
        fact is { Subject: "attractor", Label: "unresolved" } ? _ => new(true) : point => new(!runs.IsUnresolved(point));
}

internal sealed class AttractorReadout(OutcomePorts outcome, Model model) : Readout([], [.. outcome.All])
{
    public OutcomePorts Outcome => outcome;

    public override void Fill(RowBlock rows, ReadOnlySpan<int> chosen, RunResults results)
    {
        var (labels, vocabulary) = (results[outcome.Label], results.Vocabulary);
        Gather(labels, chosen, rows["attractor"]);
        Gather(results[outcome.Period], chosen, rows["period"]);
        Gather(results[outcome.FollowedTo], chosen, rows["followed_to"]);
        Gather(results.Reached, chosen, rows["reached"]);

        int[] variables = [.. model.Variables.Select(vocabulary.Word)];
        var words = Array.ConvertAll(outcome.Survivors, port => results[port]);
        var survivors = rows["survivors"].Values;
        for (var row = 0; row < chosen.Length; row++)
        {
            var list = Vocabulary.None;
            for (var i = 0; i < variables.Length; i++)
            {
                if (OutcomePorts.HasBit(words[i / OutcomePorts.WordBits][chosen[row]], i))
                    list = vocabulary.Extend(list, variables[i]);
            }
            survivors[row] = labels[chosen[row]] < (double)Attractor.Diverged ? list : double.NaN;
        }
        Vocabulary.Encode(rows["attractor"], chosen.Length, ResultLabels.Attractors);
        vocabulary.Encode(rows["reached"], chosen.Length);
        vocabulary.Encode(rows["survivors"], chosen.Length);
    }
}
