using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Models;

namespace Sweep.Analysis.Measuring;

internal static partial class Measures
{
    public static readonly Measure Final = new FinalMeasure();
}

/// <summary>The state at the end of the observation.</summary>
internal sealed class FinalMeasure() : Measure("final", place: 1)
{
    public override IEnumerable<ColumnSpec> Columns(Model model) => ForEachVariable(model, "final_");

    public override Func<Readout> Attach(Driver driver) => () => Numbers(driver.Orbit, driver.Orbit.X.Value);
}
