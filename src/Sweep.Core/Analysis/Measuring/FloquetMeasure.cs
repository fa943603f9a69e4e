using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Analysis.Measuring;

internal static partial class Measures
{
    public static readonly Measure Floquet = new FloquetMeasure();
}

/// <summary>The modulus of a cycle's leading multiplier, leaving out a flow's trivial one.</summary>
internal sealed class FloquetMeasure() : Measure("floquet", place: 7)
{
    private const string Column = "multiplier";

    public override bool FollowsOn => true;

    public override IEnumerable<ColumnSpec> Columns(Model model) => [new(Column, ColumnType.Real)];

    public override MeasureCost Cost(Model model) => Measures.Attractor.Cost(model);

    public override IEnumerable<Objection> Objections(Model model, LongRunOptions options)
    {
        const int Most = Shooting.MostVariables;
        const string Fix = "Measure 'attractor' for the period, and 'lyapunov' for the stability.";
        if (model.Kind == ModelKind.Dde)
            yield return new("measure", "A dde's cycles are not solved for, so it has no 'floquet'.", Fix);
        else if (model.Variables.Count > Most)
            yield return new("measure", $"'floquet' takes up to {Most} variables, not {model.Variables.Count}.", Fix);
    }

    public override Func<Readout> Attach(Driver driver) => () => Numbers(driver.Orbit, [driver.Probe.Multiplier]);

    public override Func<int, Doubt> DoubtOf(Fact fact, RowBlock points, LongRunRows runs)
    {
        var plain = base.DoubtOf(fact, points, runs);
        return point => plain(point) with { Error = runs.Resolution.Neutral };
    }
}
