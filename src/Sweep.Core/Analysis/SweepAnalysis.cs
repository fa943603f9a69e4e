using Sweep.Analysis.Claims;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Locating;
using Sweep.Analysis.LongRun;
using Sweep.Analysis.Measuring;
using Sweep.Analysis.Replicating;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Simd;
using Sweep.Studies;

namespace Sweep.Analysis;

/// <summary>The kernels that a study needs for one of its models, on one device.</summary>
internal sealed class SweepAnalysis : IAnalysis
{
    // A point seldom has more stable states than this, and each costs the search an input for every variable.
    private const int MostRestStates = 16;

    private readonly IDevice device;
    private LocateAnalysis? locating;

    public SweepAnalysis(Study study, ModelSweep sweep, IDevice device)
    {
        (Study, Sweep, this.device) = (study, sweep, device);
        if (sweep.Locate?.Expressions.Count() is > 0 and var followed)
            GridReadings = new(sweep.Design.Count, followed);
        var (dynamics, points, tables) = (Dynamics.Of(sweep), sweep.Design.Count, study.Output.Tables);
        var names = Measures.Computed(study.LongRun).Contains(Measures.Attractor);
        var restStates = names ? Math.Min(study.LongRun!.Starts, MostRestStates) : 0;
        Dynamics = dynamics;
        Censuses = sweep.Locate?.Bifurcations == true ? new() : null;
        var detailed = tables.Contains(TableKind.Equilibria) || Censuses is not null;
        if (study.Stability is not null || names)
            Equilibria = new(device, points, () => new(dynamics, study.Stability, detailed, located: names, restStates));
        if (study.LongRun is { } longRun)
            LongRun = new(device, Math.Min(points, int.MaxValue) * longRun.RunsOf(sweep.Model), () =>
                new(dynamics, longRun, tables.Contains(TableKind.Trajectories), study.Seed));
        if (study.LongRun?.Replicates is not null)
            Ensemble = new(study, sweep, LongRun!, device);
        // Its inputs are on the host and its work is slight, so it stays there.
        if (ConclusionKernel.IsNeeded(sweep))
            Conclusions = new(device as SimdDevice ?? new SimdDevice(), points, () => new(dynamics));

        // So few points make one block, which would leave a core idle while the other compiles one kernel after another.
        if (device is SimdDevice && points <= SimdKernel.WidestTile && study.Stability is not null && LongRun is { } later)
            Task.Run(() => ((SimdKernel)later.Code).Prepare());

        // A block's rows should come to a few megabytes at most, however many a point has.
        var recorded = tables.Contains(TableKind.Trajectories) ? study.LongRun?.Record?.Last ?? 0 : 0;
        var weight = (study.LongRun?.Starts ?? 1) * (1 + dynamics.Size / 8) + recorded * (2.0 + dynamics.Size) / 256;

        // Replicates are not kept unless a table lists them, so a block can fill several batches.
        if (Ensemble is { Runs: var runs })
            weight = recorded > 0 || tables.Contains(TableKind.Replicates) ? weight * runs : Math.Max(weight, runs / 4.0);
        BlockPoints = Math.Max((int)(device.BlockRows / weight), 1);
        BlockPoints -= BlockPoints > 64 ? BlockPoints % 64 : 0;
    }

    public Study Study { get; }
    public ModelSweep Sweep { get; }
    public Dynamics Dynamics { get; }

    /// <summary>Null unless bifurcations are located.</summary>
    public CensusStore? Censuses { get; }
    public Loaded<EquilibriumKernel>? Equilibria { get; }
    public Loaded<LongRunKernel>? LongRun { get; }
    public Loaded<ConclusionKernel>? Conclusions { get; }
    public Ensemble? Ensemble { get; }
    public GridReadings? GridReadings { get; }
    public IAnalysis Locating => locating ??= new(this, device);
    public int BlockPoints { get; }

    public IPointEvaluator CreateEvaluator() => CreateEvaluator(new(1));

    public IPointEvaluator CreateEvaluator(Crew crew) => new PointEvaluator(this, crew);

    public void Dispose()
    {
        locating?.Dispose();
        Ensemble?.Dispose();
        Equilibria?.Dispose();
        LongRun?.Dispose();
        Conclusions?.Dispose();
    }
}
