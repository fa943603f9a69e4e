using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Kernels.Simd;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>A device as the pipeline sees it: a source of analyses, and two names for the receipts.</summary>
internal sealed record Backend(string Kind, string Description, Func<Study, ModelSweep, IAnalysis> Analyse)
{
    /// <summary>So many threads keep a GPU busy between them. Each more would only take a share of its memory.</summary>
    public const int MostStreams = 4;

    /// <summary>Whether it needs as many points at once as it can take, whatever the parts and the threads.</summary>
    public bool NeedsFullBatches { get; init; }

    /// <summary>Whether it may add to parts that another kind of device computed.</summary>
    public bool MayMix { get; init; }

    public static Backend On(IDevice device) =>
        new(device.Kind, device.Description, (study, sweep) => new SweepAnalysis(study, sweep, device))
        {
            NeedsFullBatches = device is not SimdDevice,
        };
}
