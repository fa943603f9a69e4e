using Sweep.Analysis.Rows;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>Iterates a map, or integrates a flow by the classical Runge-Kutta method.</summary>
/// <param name="orbit">The orbit to advance.</param>
/// <param name="slice">
/// The steps between returns to the driver: a multiple of 48, or with tangent vectors of <see cref="Stride"/>.
/// </param>
internal sealed class FixedStepper(Orbit orbit, int slice) : IStepper
{
    /// <summary>The steps between rescaling a lone tangent vector, or cutting off what is below 0.</summary>
    public const int Stride = 16;

    private readonly int n = orbit.Dynamics.Size;

    public Real StepSize => orbit.Options.Dt;

    public void Advance(Real end, Real step, Tangents? tangents, IObserver? observer)
    {
        // The odd steps come first. Every later slice is then whole, so lanes agree on the count even if some skip slices.
        var left = Round((end - orbit.T.Value) / step);
        var count = left - slice * Floor((left - 0.5) * (1.0 / slice));
        var (before, clamped) = (orbit.X.Value, new StateVar(State.Filled(n, 0)));
        var clamps = orbit.Dynamics.Model.Nonnegative && !orbit.Dynamics.IsMap;
        Real TimeAt(Real index) => end - (left - index) * step;

        // Flushing negligible values alone can wait longer.
        var length = tangents is null && !clamps ? 3 * Stride : Stride;
        For(0, Uniform.From(Floor((count + (length - 1)) / length)), stride =>
        {
            var first = stride * length;
            var last = Uniform.From(Min((first + length).ToReal(), count));
            // Dense output needs the rate at a step's end, which then serves the next step too.
            var rate = observer is null || orbit.Dynamics.IsMap || orbit.History is not null || tangents is { Count: > 1 } ? null
                : new StateVar(orbit.Field()(TimeAt(first.ToReal()), orbit.With(tangents)));
            For(first, last, index => Step(TimeAt(index.ToReal()), step, rate, tangents, observer));
            var x = orbit.X.Value;
            clamped.Value = clamps ? clamped.Value + x.Map(value => Min(0, value)) : clamped.Value;
            orbit.X.Value = Orbit.Flushed(clamps ? x.Map(value => Max(0, value)) : x);
            if (tangents is { Count: 1 })
            {
                tangents.Rescale();
                observer?.Rescaled(TimeAt(last.ToReal()));
            }
        });

        var (started, finite) = (orbit.T.Value, orbit.X.Value.IsFinite);
        orbit.T.Value = TimeAt(count);
        orbit.Arrive(orbit.X.Value);
        If(clamps & finite, () => orbit.CheckDomain(clamped.Value));
        orbit.Fail(orbit.History?.IsFull ?? false, PointStatus.HistoryFull);
        Branch(!finite, () => Diagnose(started, before, step, count));
    }

    private void Step(Real t, Real h, StateVar? rate, Tangents? tangents, IObserver? observer)
    {
        var z = orbit.With(tangents);
        if (orbit.Dynamics.IsMap)
        {
            z = orbit.Field()(t, z);
            if (orbit.Dynamics.Model.Nonnegative)
                orbit.Lowest.Value = z.Zip(orbit.Motion.Subtracts).Where(x => x.Second)
                    .Aggregate(orbit.Lowest.Value, (low, x) => Min(x.First, low));
            observer?.Visit(t + 1, z.Slice(0, n));
        }
        else
        {
            var reader = orbit.History?.Read(h, tangents);
            var f = orbit.Field(reader);
            var (arc, next, _) = RungeKutta.Classical.Step(f, t, z, rate?.Value ?? f(t, z), h);
            rate?.Value = next;
            orbit.History?.Append(arc, tangents);
            observer?.Cover(arc.Take(n));
            reader?.Commit();
            z = arc.End;
        }
        orbit.X.Value = z.Slice(0, n);
        tangents?.V.Value = z.Slice(n, z.Count - n);
        if (tangents is { Count: > 1 })
            tangents.Rescale();
    }

    // Infinity soon turns into NaN, so the slice is run again to see which came first. A dde's history has moved on, and
    // only its size can tell.
    private void Diagnose(Real start, State before, Real h, Real count)
    {
        var (x, largest, index) = (new StateVar(orbit.History is null ? before : orbit.X.Value), new Var(0), new Var(0));
        if (orbit.History is null)
        {
            var f = orbit.Field();
            While(() => x.Value.IsFinite & (index.Value < count), () =>
            {
                var t = start + index.Value * h;
                largest.Value = x.Value.MaxNorm;
                x.Value = orbit.Dynamics.IsMap
                    ? f(t, x.Value) : RungeKutta.Classical.Step(f, t, x.Value, f(t, x.Value), h).Arc.End;
                index.Value += 1;
            });
        }
        else
        {
            largest.Value = orbit.History.Deviation(State.Filled(n, 0), whole: true).MaxNorm;
        }
        orbit.Fail((largest.Value > 1e10 * Max(orbit.Start.MaxNorm, 1))
            | Any(x.Value.Select(value => Abs(value) > double.MaxValue)), PointStatus.Overflow);
        orbit.Fail(true, PointStatus.Undefined);
    }
}
