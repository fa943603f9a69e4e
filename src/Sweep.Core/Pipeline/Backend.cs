using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>A device as the pipeline sees it: a source of analyses, and two names for the receipts.</summary>
internal sealed record Backend(string Kind, string Description, Func<Study, ModelSweep, IAnalysis> Analyse)
{
    /// <summary>Whether it may add to parts that another kind of device computed.</summary>
    public bool MayMix { get; init; }

    public static Backend On(IDevice device) =>
        new(device.Kind, device.Description, (study, sweep) => new SweepAnalysis(study, sweep, device));
}
