using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Equilibria.Searching;
using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Kernels.Simd;

namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>
/// The kernels that locate bifurcations of equilibria. The search and the screen run on the device. The few pairs that are left
/// are followed on the host, which calls kernels for one place at a time.
/// </summary>
internal sealed class BifurcationMethod : ILocateMethod
{
    private readonly Lazy<BranchEquations> equations;
    private readonly Lazy<Faces> faces;
    private readonly Dictionary<ulong, BranchFace> known = [];

    public BifurcationMethod(SweepAnalysis analysis, IDevice device)
    {
        var (dynamics, host) = (analysis.Dynamics, device as SimdDevice ?? new SimdDevice());
        Analysis = analysis;
        equations = new(() => new(dynamics, analysis.Equilibria!.Ports.Searches));

        // A total's equation never vanishes on a face, so faces are those of the model's own equations.
        faces = new(() => new(new Balance(dynamics, _ => null)));

        // A point has a few equilibria, each with two rows in each pair.
        Slopes = new(device, 8 * analysis.Sweep.Design.Count, () => new(Equations));
        Branch = new(host, 1, () => new(Equations));
        Forms = new(host, 1 << NormalFormKernel.Directions, () => new(dynamics));
        DelayRoots = dynamics.Delays.Length > 0 ? new(host, 1, () => new(dynamics)) : null;
    }

    public SweepAnalysis Analysis { get; }
    public BranchEquations Equations => equations.Value;
    public Loaded<SlopeKernel> Slopes { get; }
    public Loaded<BranchKernel> Branch { get; }
    public Loaded<NormalFormKernel> Forms { get; }
    public Loaded<DelayRootKernel>? DelayRoots { get; }

    public ILocator CreateLocator(Probe probe) => new BifurcationLocator(this);

    public void Dispose()
    {
        Slopes.Dispose();
        Branch.Dispose();
        Forms.Dispose();
        DelayRoots?.Dispose();
    }

    /// <summary>The smallest invariant face that holds some variables.</summary>
    public BranchFace FaceOf(ulong present)
    {
        lock (known)
        {
            if (known.TryGetValue(present, out var found))
                return found;
            var (face, all) = (faces.Value.Closure(present), Enumerable.Range(0, Equations.Dynamics.Size));
            return known[present] = new(face, [.. all.Where(i => Faces.Has(face, i)), Equations.Dynamics.Size],
                [.. all.Where(i => Faces.Has(face, i) || !Equations.Free.Contains(i))]);
        }
    }
}

/// <summary>A bit for each variable of a face; those variables and then the axis; and the equations that bind them.</summary>
internal sealed record BranchFace(ulong Face, int[] Unknowns, int[] Equations);
