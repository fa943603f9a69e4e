using Sweep.Analysis.Measuring;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// The kernel that follows one start at one point through the transient and the observation, and names where it ends.
/// </summary>
internal sealed class LongRunKernel
{
    private readonly ReductionMeasure reduced;

    public LongRunKernel(Dynamics dynamics, LongRunOptions options, bool records, long seed)
    {
        Noise = dynamics.Model.HasNoise ? new(options.CommonNoise) : null;
        Point = new(dynamics) { Seed = unchecked((ulong)seed), Replicate = Noise?.Replicate ?? 0, Stream = Noise?.Stream ?? 0 };
        var measures = Measures.Computed(options);
        reduced = new(dynamics.Sweep);
        if (reduced.Reductions.Count > 0)
            measures.Add(reduced);
        var perturbs = measures.Exists(measure => measure.Perturbs);
        var followsOn = measures.Exists(measure => measure.FollowsOn);
        Start = new(Point);
        var orbit = new Orbit(Point, Start.State, options, perturbs || followsOn);
        // A label leans on the peaks seen between slices, so its slices must not depend on early exit.
        var driver = new Driver(orbit, shortSlices: followsOn);
        var readers = measures.ToDictionary(measure => measure, measure => measure.Attach(driver));
        var trajectory = records && options.Record is { } recording ? driver.Watch(() => new Trajectory(orbit, recording)) : null;

        var legs = Legs.Of(options, dynamics, perturbs, measures.Exists(measure => measure.Observes));
        driver.Run(legs, measures.TrueForAll(measure => measure.AllowsEarlyExit));

        Status = Output(orbit.Status.Value);
        Recorded = trajectory?.Finish();
        foreach (var measure in measures.OrderBy(measure => measure.FollowsOn))
            Readouts[measure] = readers[measure]();
    }

    public Point Point { get; }
    public StartPorts Start { get; }
    public NoisePorts? Noise { get; }
    public Port Status { get; }
    public Dictionary<Measure, Readout> Readouts { get; } = [];
    public RecordingPorts? Recorded { get; }
    public OutcomePorts? Outcome => (Readouts.GetValueOrDefault(Measures.Attractor) as AttractorReadout)?.Outcome;

    /// <summary>The outputs that the host keeps for every run.</summary>
    public IEnumerable<Port> Results => [Status, .. Readouts.Values.SelectMany(readout => readout.Ports)];

    /// <summary>Where a reduction is. The first time of a condition that never held is infinite there.</summary>
    public Port PortOf(Reduction reduction) => Readouts[reduced].Ports[reduced.Reductions.IndexOf(reduction)];
}
