using Sweep.Analysis.LongRun;
using Sweep.Analysis.Measuring;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Simd;
using Sweep.Studies;

namespace Sweep.Analysis.Replicating;

/// <summary>Some consecutive replicates of the point that has this place in its block.</summary>
internal readonly record struct Bundle(int Point, int First, int Count);

/// <summary>What the threads share while they run one model's replicates: the kernels, the bundles and the buffers.</summary>
internal sealed class Ensemble : IDisposable
{
    // A point's sums are taken bundle by bundle and in order, so their bits depend on this and on no thread or device.
    private const int LargestBundle = 64;

    private readonly Stack<Cohort> spare = [];
    private readonly int bundleSize;

    public Ensemble(Study study, ModelSweep sweep, Loaded<LongRunKernel> longRun, IDevice device)
    {
        (Study, Sweep, LongRun) = (study, sweep, longRun);
        Runs = study.LongRun!.RunsOf(sweep.Model);
        bundleSize = (int)Math.Ceiling(Runs / Math.Ceiling((double)Runs / LargestBundle));
        BundlesPerPoint = (Runs + bundleSize - 1) / bundleSize;
        Derived = RunColumnKernel.Derived(sweep);
        Measured = [.. Measures.Asked(study.LongRun).SelectMany(measure => measure.Columns(sweep.Model))];
        var rows = Math.Min(sweep.Design.Count, int.MaxValue) * Runs;
        if (Derived.Count > 0)
            Columns = new(device as SimdDevice ?? new SimdDevice(), rows, () => new(longRun.Ports.Point.Dynamics));
    }

    public Study Study { get; }

    public ModelSweep Sweep { get; }

    public Loaded<LongRunKernel> LongRun { get; }

    public Loaded<RunColumnKernel>? Columns { get; }

    public int Runs { get; }

    public int BundlesPerPoint { get; }

    /// <summary>What each run gives a value of: these expressions, and then the columns of <see cref="Measured"/>.</summary>
    public List<Expr> Derived { get; }

    public List<ColumnSpec> Measured { get; }

    public int Quantities => Derived.Count + Measured.Count;

    /// <summary>The bundle of this number among those of a block.</summary>
    public Bundle BundleAt(long index)
    {
        var first = (int)(index % BundlesPerPoint) * bundleSize;
        return new((int)(index / BundlesPerPoint), first, Math.Min(bundleSize, Runs - first));
    }

    /// <summary>How many of a block's bundles to run together: a batch full, unless that would leave a core idle.</summary>
    public int CohortSize(long bundles, int threads)
    {
        var share = LongRun.Code is SimdKernel ? Math.Max(bundles / threads, LargestBundle / bundleSize) : bundles;
        return (int)Math.Max(Math.Min(LongRun.Code.Capacity / bundleSize, share), 1);
    }

    public Cohort Rent()
    {
        lock (spare)
        {
            if (spare.TryPop(out var cohort))
                return cohort;
        }

        return new(this, Math.Max(LongRun.Code.Capacity, bundleSize));
    }

    public void Return(Cohort cohort)
    {
        lock (spare)
            spare.Push(cohort);
    }

    /// <summary>Frees the buffers that no thread is using.</summary>
    public void DropBuffers()
    {
        lock (spare)
        {
            while (spare.TryPop(out var cohort))
                cohort.Dispose();
        }
    }

    public void Dispose()
    {
        DropBuffers();
        Columns?.Dispose();
    }
}
