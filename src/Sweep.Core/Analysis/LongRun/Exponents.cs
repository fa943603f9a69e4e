using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// Lyapunov exponents: the growth of tangent vectors over the observation, with a standard error by batch means.
/// </summary>
internal sealed class Exponents
{
    private readonly Orbit orbit;
    private readonly State seed;
    private readonly StateVar atStart, total;
    private readonly Var began = new(0), batches = new(0), mean = new(0), scatter = new(0);

    public Exponents(Orbit orbit)
    {
        this.orbit = orbit;
        var count = orbit.Options.Measures.HasFlag(Measures.Spectrum) ? orbit.Dynamics.Size : 1;
        seed = Tangents.Generic(orbit.Dynamics.Size, count);
        Tangents = new(orbit, seed, Math.Max(orbit.Options.Rtol, 1e-7));
        Tangents.Rescale();
        (atStart, total) = (new(State.Filled(count, 0)), new(State.Filled(count, 0)));
    }

    public Tangents Tangents { get; }

    /// <summary>Called before each leg, as <see cref="End"/> is after it.</summary>
    public void Begin()
    {
        Tangents.Revive(seed);
        (atStart.Value, began.Value) = (Tangents.LogSizes(), orbit.T.Value);
    }

    public void End(Mask watched, Mask counts)
    {
        Tangents.Since.SetWhere(!watched, orbit.T.Value);
        var growth = Tangents.Growth(atStart.Value, Tangents.LogSizes());
        Control.If(counts, () =>
        {
            total.Value += growth;
            // Welford's update.
            var rate = growth[0] / (orbit.T.Value - began.Value);
            var offset = rate - mean.Value;
            batches.Value += 1;
            mean.Value += offset / batches.Value;
            scatter.Value += offset * (rate - mean.Value);
        });
    }

    /// <summary>The exponents, in the order of their vectors, and the first one's error.</summary>
    public (State Exponents, Real Error) Finish() =>
        (total.Value.Map(growth => growth / orbit.Options.Observe), Sqrt(scatter.Value / (batches.Value * (batches.Value - 1))));
}
