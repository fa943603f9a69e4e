using Sweep.Analysis.Rows;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>A method whose steps are all of one length, so that every lane takes the same number.</summary>
/// <param name="orbit">The orbit to advance.</param>
/// <param name="slice">
/// The steps between returns to the driver: a multiple of 48, or with tangent vectors of <see cref="Stride"/>.
/// </param>
internal abstract class FixedStepper(Orbit orbit, int slice) : IStepper
{
    /// <summary>The steps between rescaling a lone tangent vector, or cutting off what is below 0.</summary>
    public const int Stride = 16;

    // An orbit that was this many times its start before it lost its value has overflowed.
    private const double Runaway = 1e10;

    // The steps that events have added.
    private readonly Var parts = new(0);

    public abstract double Hover { get; }

    /// <summary>Whether the lanes are always at one time, with one end and one step.</summary>
    public bool KeepsTogether { get; init; }

    protected Orbit Orbit => orbit;

    private bool CanReplay => orbit.Events is null && !orbit.Dynamics.IsStochastic;

    public abstract State Creep();

    public virtual void Advance(Real end, Real step, StepHook hook)
    {
        // The odd steps come first. Every later slice is then whole, so lanes agree on the count even if some skip slices.
        var left = Round((end - orbit.T.Value) / step);
        if (KeepsTogether)
            (left, end, step) = (left.Alike(), end.Alike(), step.Alike());
        var count = left - slice * Floor((left - 0.5) * (1.0 / slice));
        var before = orbit.X.Value;
        var cut = new StateVar(State.Filled(before.Count, 0));
        var lastFinite = new StateVar(before);
        Real TimeAt(Real index) => end - (left - index) * step;

        // Flushing negligible values alone can wait longer.
        var length = hook.Tangents is null && !orbit.Domain.Cuts ? 3 * Stride : Stride;
        For(0, Uniform.From(Floor((count + (length - 1)) / length)), stride =>
        {
            var first = stride * length;
            var last = Uniform.From(Min((first + length).ToReal(), count));
            var stepFrom = Stepping(TimeAt(first.ToReal()), step, hook);
            For(first, last, index =>
            {
                stepFrom(TimeAt(index.ToReal()), TimeAt(index.ToReal() + 1));
                if (!CanReplay)
                    lastFinite.SetWhere(orbit.X.Value.IsFinite, orbit.X.Value);
            });
            orbit.X.Value = Orbit.Flushed(orbit.Domain.CutOff(orbit.X.Value, cut));
            hook.Pause(TimeAt(last.ToReal()));
        });

        var started = orbit.T.Value;
        var finite = orbit.X.Value.IsFinite;
        orbit.T.Value = TimeAt(count);
        orbit.Arrive(orbit.X.Value);
        If(finite, () => orbit.Domain.Check(cut.Value));
        orbit.Fail(orbit.History?.IsFull ?? false, PointStatus.HistoryFull);
        Branch(!finite, () => Diagnose(started, lastFinite.Value, step, count));
    }

    /// <summary>Begins some steps at <paramref name="start"/>, and gives what takes each from one time to the next.</summary>
    protected abstract Action<Real, Real> Stepping(Real start, Real h, StepHook hook);

    /// <summary>The state one step on, for a system with no history.</summary>
    protected abstract State Next(Real t, State x, Real h);

    /// <summary>Takes a flow to the end of a step, in the parts that its events cut it into.</summary>
    protected void StepThrough(Real end, StepHook hook, Func<Real, Real, Step> part) =>
        While(() => (orbit.T.Value < end) & orbit.Alive, () =>
        {
            var step = hook.Cut(part(orbit.T.Value, orbit.Events!.Stop(orbit.T.Value, end)));
            hook.Accept(step);
            orbit.T.Value = step.Time;
            parts.Value += Indicator(step.Time < end);
            orbit.Fail(parts.Value >= orbit.Options.MaxSteps, PointStatus.StepLimit);
        });

    // Infinity soon turns into NaN, so the slice is run again to see which came first. A dde's history has moved on, and
    // only its size can tell. Where it cannot be run again, the last finite state has been kept.
    private void Diagnose(Real start, State before, Real h, Real count)
    {
        var x = new StateVar(orbit.History is null && CanReplay ? before : orbit.X.Value);
        var largest = new Var(0);
        if (!CanReplay)
        {
            largest.Value = (before / orbit.Tolerances.Scale).MaxNorm;
        }
        else if (orbit.History is null)
        {
            var index = new Var(0);
            While(() => x.Value.IsFinite & (index.Value < count), () =>
            {
                largest.Value = (x.Value / orbit.Tolerances.Scale).MaxNorm;
                x.Value = Next(start + index.Value * h, x.Value, h);
                index.Value += 1;
            });
        }
        else
        {
            var sizes = orbit.History.Deviation(State.Filled(before.Count, 0), whole: true);
            largest.Value = (sizes / orbit.Tolerances.Scale).MaxNorm;
        }
        var ranAway = largest.Value > Runaway * Max((orbit.Start / orbit.Tolerances.Scale).MaxNorm, 1);
        var infinite = Any(x.Value.Select(value => Abs(value) > double.MaxValue));
        orbit.Fail(ranAway | infinite, PointStatus.Overflow);
        orbit.Fail(true, PointStatus.Undefined);
    }
}
