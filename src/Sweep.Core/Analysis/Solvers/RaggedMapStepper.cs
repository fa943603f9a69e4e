using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>Iterates a map where each lane has its own number of steps, such as its cycle's period.</summary>
internal sealed class RaggedMapStepper(Orbit orbit) : IStepper
{
    private const int Slice = 1024;

    private readonly MapStepper even = new(orbit, Slice);

    public double Hover => even.Hover;

    public State Creep() => even.Creep();

    public void Advance(Real end, Real step, StepHook hook)
    {
        var endOfSlice = Min(end, orbit.T.Value + Slice);
        While(() => orbit.T.Value < endOfSlice, () =>
        {
            var endOfStride = Min(endOfSlice, orbit.T.Value + FixedStepper.Stride);
            While(() => orbit.T.Value < endOfStride, () =>
            {
                hook.Accept(hook.Cut(new(orbit.T.Value + 1, orbit.Field()(orbit.T.Value, hook.Start))));
                orbit.T.Value += 1;
            });
            orbit.X.Value = Orbit.Flushed(orbit.X.Value);
            hook.Pause(orbit.T.Value);
        });
    }
}
