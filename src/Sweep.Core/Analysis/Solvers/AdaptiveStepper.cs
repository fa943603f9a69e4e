using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>
/// Integrates a flow with a step size for each lane, by an explicit pair or, where a lane is stiff, by <see cref="Rosenbrock"/>.
/// </summary>
internal sealed class AdaptiveStepper : IStepper
{
    private const int Slice = 64;

    // Handing over costs more than this many explicit steps would.
    private const int WorthHandingOver = 300;

    private readonly Orbit orbit;
    private readonly Solver solver;
    private readonly double rtol;
    private readonly StepControl control;
    private readonly Var proposed, tries = new(0);
    private readonly Flag stiff = new(false);
    private readonly Real longest;

    /// <summary><paramref name="span"/> is the length of the run, from which the first step is guessed.</summary>
    public AdaptiveStepper(Orbit orbit, Solver solver, double rtol, double span)
    {
        // To stay within a threshold's layer, a step must be far more exact than the layer is thin.
        (this.orbit, this.rtol, control) =
            (orbit, rtol, new(orbit, orbit.Motion.Layers.Count > 0 ? Math.Max(rtol / 30, 1e-14) : rtol));
        this.solver = orbit.History is null ? solver : Solver.Adaptive;
        proposed = new(Max(control.FirstStep(span), 1e-12 * orbit.T.Value + Tiny));
        // An error estimate cannot see a season that a step passes over.
        var forcing = orbit.Forcing;
        longest = Select(forcing.Active, Min(forcing.Shortest / (orbit.Dynamics.IsContinuous ? 8 : 64),
            Select(IsFinite(forcing.Period), double.PositiveInfinity, span / 1000)), double.PositiveInfinity);
    }

    public Real StepSize => proposed.Value;

    /// <summary>The steps so far, kept or not.</summary>
    public Real Tries => tries.Value;

    public void Advance(Real end, Real step, Tangents? tangents, IObserver? observer)
    {
        // Order 8 pays at tight tolerances on smooth equations, but has no cheap dense output.
        var pair = observer is null && orbit.History is null && orbit.Dynamics.IsSmooth && rtol <= 1e-6
            ? RungeKutta.DormandPrince8 : RungeKutta.DormandPrince5;
        Mask isStiff = solver == Solver.Auto ? stiff.Value : solver == Solver.Stiff, isMild = !isStiff;
        Branch(isMild, () =>
        {
            Steps(end, tangents, observer, pair.ErrorOrder, pair.Step);
            Reconsider(end - orbit.T.Value > WorthHandingOver * proposed.Value, 0.6 * pair.StabilityLimit);
        });
        Branch(isStiff, () =>
        {
            Steps(end, tangents, observer, Rosenbrock.ErrorOrder,
                (_, t, z, rate, h) => Rosenbrock.Step(orbit, t, z, rate, h, observer is not null));
            Reconsider(true, 1);
        });
    }

    private void Steps(Real end, Tangents? tangents, IObserver? observer, int order, Func<VectorField, Real, State, State, Real,
        Trial> method)
    {
        var n = orbit.Dynamics.Size;
        State RateNow() => orbit.Field(orbit.History?.Read(0, tangents))(orbit.T.Value, orbit.With(tangents));

        var (rate, taken, clamped) = (new StateVar(RateNow()), new Var(0), new StateVar(State.Filled(n, 0)));
        var undefined = new Flag(false);
        Mask Underflows() => proposed.Value <= 4 * Epsilon * orbit.T.Value + Tiny;
        While(() => (orbit.T.Value < end) & (taken.Value < Slice) & !Underflows(), () =>
        {
            var t = orbit.T.Value;
            var wanted = orbit.Dynamics.UsesTime ? Switches.Limit(orbit.Point, t, Min(proposed.Value, longest)) : proposed.Value;
            wanted = orbit.History?.Limit(t, wanted) ?? wanted;
            var last = wanted >= end - t;
            var h = Select(last, end - t, wanted);

            var reader = orbit.History?.Read(h, tangents);
            var watchesLayers = tangents is not null && orbit.Motion.Layers.Count > 0;
            State Layers(Real time, State z) => watchesLayers ? orbit.At(reader, time, z)(orbit.Motion.Layers, 1) : new([]);
            var layers = Layers(t, orbit.With(tangents));
            var trial = method(orbit.Field(reader), t, orbit.With(tangents), rate.Value, h);
            var error = control.Error(trial, tangents);
            // All of a threshold's effect on a tangent vector lies within its layer, so no step may leap over it.
            error = Select((Layers(t + h, trial.Arc.End) - layers).MaxNorm > 0.5, Max(error, 1e3), error);
            var (good, next) = (error <= 1, h * StepControl.Factor(error, order));
            // A step that was cut short says little about the next.
            proposed.Value = Select(good & (h < proposed.Value), Max(next, proposed.Value), next);
            (taken.Value, undefined.Value) = (taken.Value + 1, error >= 1e100);
            If(good, () =>
            {
                var x = trial.Arc.End.Slice(0, n);
                if (orbit.Dynamics.Model.Nonnegative)
                    (clamped.Value, x) = (clamped.Value + x.Map(value => Min(value, 0)), x.Map(value => Max(value, 0)));
                orbit.History?.Append(trial.Arc, tangents);
                observer?.Cover(trial.Arc.Take(n) with { End = x });
                reader?.Commit();
                (orbit.T.Value, orbit.X.Value, rate.Value) = (Select(last, end, t + h), x, trial.Rate);
                tangents?.V.Value = trial.Arc.End.Slice(n, n * tangents.Count);
                if (tangents is { Count: > 1 })
                {
                    tangents.Rescale();
                    rate.Value = RateNow();
                }
            });
        });

        if (tangents is { Count: 1 })
            tangents.Rescale();
        orbit.Arrive(Orbit.Flushed(orbit.X.Value));
        tries.Value += taken.Value;
        Diagnose(end, rate.Value.Slice(0, n), clamped.Value, Underflows(), undefined.Value);
    }

    private void Diagnose(Real end, State rate, State clamped, Mask underflows, Mask undefined)
    {
        var (t, x) = (orbit.T.Value, orbit.X.Value);
        var stuck = underflows & (t < end);
        // Before a blow-up in finite time, a large variable grows by its own size in a vanishing part of the time so far.
        var explodes = Any(x.Select((value, i) => (Abs(value) > 1e300)
            | ((WithSign(rate[i], value) * t > 1e10 * Abs(value)) & (Abs(value) > 10 * Abs(orbit.Start[i])))));
        orbit.Fail(stuck & explodes, PointStatus.Overflow);
        if (orbit.Dynamics.Model.Nonnegative)
            orbit.CheckDomain(clamped);
        orbit.Fail(stuck & undefined, PointStatus.Undefined);
        orbit.Fail(stuck, PointStatus.StepUnderflow);
        orbit.Fail(orbit.History?.IsFull ?? false, PointStatus.HistoryFull);
        orbit.Fail((tries.Value >= orbit.Options.MaxSteps) & (t < end), PointStatus.StepLimit);
    }

    // A lane is stiff while its step times the Jacobian's spectral radius, which a few power iterations give, is large.
    private void Reconsider(Mask worthwhile, double threshold)
    {
        if (solver != Solver.Auto)
            return;
        If(worthwhile, () =>
        {
            var n = orbit.Dynamics.Size;
            var (v, growth) = (new StateVar(Tangents.Generic(n, 1)), new StateVar(State.Filled(2, 0)));
            For(0, 8, _ =>
            {
                var image = orbit.Field()(orbit.T.Value, orbit.X.Value.Join(v.Value)).Slice(n, n);
                var size = image.MaxNorm;
                (v.Value, growth.Value) = (1 / (size + Tiny) * image, new([size, growth[0].Value]));
            });
            stiff.Value = proposed.Value * Sqrt(growth[0].Value * growth[1].Value) > threshold;
        });
    }
}
