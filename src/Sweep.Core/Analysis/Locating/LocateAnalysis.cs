using Sweep.Analysis.Locating.Bifurcations;
using Sweep.Analysis.Locating.Cycles;
using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Kernels.Simd;

namespace Sweep.Analysis.Locating;

/// <summary>
/// A study's <c>locate</c> for one model. Its evaluator takes consecutive points of the design, and gives what lies between each
/// and its next neighbours. It borrows the sweep's kernels, and does not dispose of them.
/// </summary>
internal sealed class LocateAnalysis(SweepAnalysis sweep, IDevice device) : IAnalysis
{
    // So many points take hardly longer than one: a vector, or a few warps.
    private readonly int idleLanes = device is SimdDevice ? 8 : 1024;
    private readonly List<ILocateMethod> methods = Methods(sweep, device);

    public int BlockPoints => device.BlockRows;

    /// <summary>The kinds of boundary that the study asks for.</summary>
    public static List<ILocateMethod> Methods(SweepAnalysis analysis, IDevice device)
    {
        List<ILocateMethod> methods = [];
        if (analysis.Sweep.Locate is not { } options)
            return methods;

        if (options.Bifurcations)
            methods.Add(new BifurcationMethod(analysis, device));
        if (options.Cycles)
            methods.Add(new CycleMethod(analysis, device));
        if (options.Edges.Count > 0)
            methods.Add(new EdgeMethod(analysis));
        return methods;
    }

    public IPointEvaluator CreateEvaluator() => CreateEvaluator(new(1));
    public IPointEvaluator CreateEvaluator(Crew crew) => new LocateEvaluator(sweep, methods, crew, idleLanes);
    public void Dispose() => methods.ForEach(method => method.Dispose());
}
