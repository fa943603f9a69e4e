using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// Names the attractor. It follows the orbit on past the observation, in windows that double in length, until one gives
/// positive evidence for a label. A slow transient passes none of the tests, so it costs time and never a wrong name.
/// </summary>
internal sealed class AttractorProbe
{
    // A flow that has taken fewer steps than this is slow beside its study's times, and can afford longer windows.
    private const int FewSteps = 1 << 15;

    private readonly Orbit orbit;
    private readonly RestCheck check;
    private readonly int n;
    private readonly bool isMap;
    private readonly double horizon;

    // What the window before showed.
    private readonly StateVar mean, variance;
    private readonly Flag[] dying;
    private readonly Var growthBefore = new(0), growthEarlier = new(0), smoothBefore = new(double.NaN);

    public AttractorProbe(Orbit orbit, RestCheck check, Mask rests, AdaptiveStepper? stepperSoFar)
    {
        (this.orbit, this.check, n, isMap) = (orbit, check, orbit.Dynamics.Size, orbit.Dynamics.IsMap);
        horizon = Math.Max(Schedule.Span(orbit.Options), isMap ? 1000 : 0);
        var x = orbit.X.Value;
        (Least, Greatest, Signature) = (new(x), new(x), new(Recurrence.Moments(orbit, x)));
        (mean, variance) = (new(x), new(x));
        dying = [.. x.Select(value => new Flag(value.Is(0)))];
        If(rests, () => Rest(x));
        Branch(Undecided, () => Follow(stepperSoFar));
        Label.SetWhere(orbit.Status.Value.Is((double)PointStatus.Overflow), (double)Attractor.Diverged);
    }

    public Var Label { get; } = new((double)Attractor.Unresolved);
    public Var Period { get; } = new(double.NaN);

    /// <summary>The attractor's bounds, which for a fixed point are that point.</summary>
    public StateVar Least { get; }
    public StateVar Greatest { get; }

    /// <inheritdoc cref="Recurrence.Signature"/>
    public StateVar Signature { get; }

    /// <summary>Whether each variable stays away from 0 for good, on an attractor that has a name.</summary>
    public IEnumerable<Mask> Survivors => dying.Select(flag => !flag.Value);

    private Mask Undecided => Label.Value.Is((double)Attractor.Unresolved) & orbit.Alive;

    private static State Sizes(State least, State greatest) => least.Zip(greatest, (low, high) => Max(Abs(low), Abs(high)));

    private void Follow(AdaptiveStepper? stepperSoFar)
    {
        var options = orbit.Options;
        // The label is the equations' own, so it takes neither a fixed step nor a loose tolerance from the study.
        IStepper stepper = isMap ? new FixedStepper(orbit, 1024)
            : stepperSoFar is not null && options.Rtol <= 1e-8 ? stepperSoFar
            : new AdaptiveStepper(orbit, options.Solver == Solver.Rk4
            ? Solver.Auto : options.Solver, Math.Min(options.Rtol, 1e-8), horizon);
        var tangent = new Tangents(orbit, Seed(), 1e-4);
        var length = new Var(isMap ? 32 : horizon / 64);
        var longest = new Var(isMap ? Math.Max(1 << 16, 2 * horizon) : 32 * horizon);
        Repeat(() => Undecided & (length.Value <= 2 * longest.Value), () =>
        {
            Branch(!orbit.Forcing.Active, () =>
            {
                var (rests, at) = check.Confirm(rest => State.Of(n, i =>
                    1e-4 * Abs(rest[i]) + Select(rest[i].Is(0), 1e-7 * orbit.Peak[i].Value + (isMap ? 0 : 10 * options.Atol), 0)),
                        neutralToo: true);
                If(rests, () => Rest(at));
            });
            Branch(Undecided & (length.Value <= longest.Value), () => Watch(stepper, tangent, length.Value));
            length.Value *= 2;
            if (stepper is AdaptiveStepper adaptive)
                longest.SetWhere((adaptive.Tries < FewSteps) & (length.Value < 1e9 * horizon), Max(length.Value, longest.Value));
        });
    }

    private State Seed()
    {
        var absent = check.Absent();
        return Tangents.Generic(n, 1) * State.Of(n, i => Select(absent[i], 0, Unit(i)));
    }

    private Real Unit(int i) => Select(orbit.Peak[i].Value > 0, orbit.Peak[i].Value, 1);

    private void Rest(State at)
    {
        (Least.Value, Greatest.Value) = (at, at);
        for (var i = 0; i < n; i++)
            dying[i].Value = at[i].Is(0);
        var extinct = orbit.Dynamics.Model.Nonnegative & All(at.Select(value => value.Is(0)));
        Label.Value = Select(extinct, (double)Attractor.Extinct, (double)Attractor.FixedPoint);
    }

    // A variable's scale is its swing, with a floor such that rounding or the solver's error is a negligible distance.
    private State Scales(State least, State greatest) => greatest - least + new State(Sizes(least, greatest).Select((size, i) =>
        isMap ? 0.01 * size + Tiny
            : 0.1 * size + (orbit.IsPerCapita[i] ? Tiny : 1e6 * Math.Min(orbit.Options.Atol, 1e-10) + Tiny)));

    private void Watch(IStepper stepper, Tangents tangent, Real length)
    {
        var (scales, sizes) = (Scales(Least.Value, Greatest.Value), Sizes(Least.Value, Greatest.Value));
        // A map keeps a rare species to full precision, and two different lows must not pass for one.
        var nearness = State.Of(n, i => isMap && orbit.IsPerCapita[i] ? Min(Abs(orbit.X[i].Value) + Tiny, scales[i]) : scales[i]);
        var weights = State.Of(n, i => Select(dying[i].Value, 0, 1 / nearness[i]));
        var tangentWeights = State.Of(n, i => 1 / Select(dying[i].Value, Unit(i), Max(sizes[i], 1e-30 * Unit(i))));
        var seed = Seed();
        tangent.Revive(seed);
        // When a species underflows, so does its part of the tangent vector, which alone can show that it would return.
        var size = (tangent.V.Value * tangentWeights).MaxNorm;
        tangent.V.Value = State.Of(n, i => Select(orbit.X[i].Value.Is(0) & dying[i].Value, size * seed[i], tangent.V[i].Value));
        var (window, recurrence) = (new Window(orbit, length, tangent, tangentWeights), new Recurrence(orbit, weights));
        var end = orbit.T.Value + length;
        Repeat(() => orbit.Alive & (orbit.T.Value < end), () =>
            stepper.Advance(end, 1, tangent, new Observers(window, recurrence)));
        If(orbit.Alive, () => Judge(window, recurrence, tangent.V.Value * tangentWeights, length));
    }

    private void Judge(Window window, Recurrence recurrence, State direction, Real length)
    {
        var (least, greatest, growth, drift) = (window.Least.Value, window.Greatest.Value, window.Growth, recurrence.Drift.Value);
        var (swing, scales, sizes, sizesBefore) =
            (greatest - least, Scales(least, greatest), Sizes(least, greatest), Sizes(Least.Value, Greatest.Value));
        orbit.Peak.Value = orbit.Peak.Value.Zip(sizes, Max);
        Mask[] dies =
            [.. sizes.Select((size, i) => size.Is(0) | ((size <= 1e-9 * orbit.Peak[i].Value) & (size <= 0.5 * sizesBefore[i]))
            | (isMap || orbit.IsPerCapita[i]
            ? false : (size <= 100 * orbit.Options.Atol) & (size <= 1e-4 * orbit.Peak[i].Value)))];
        Mask AllLiving(Func<int, Mask> holds) => All(Enumerable.Range(0, n).Select(i => dies[i] | holds(i)));

        var sameCast = All(dies.Select((now, i) => Select(now, dying[i].Value, !dying[i].Value)));
        var motion = Lanes.Greatest(State.Of(n, i => Select(dies[i], 0, swing[i] / scales[i])));
        var mature = sameCast & (length >= horizon / 4) & !(length < 2 * orbit.Forcing.Period);
        var still = motion <= (isMap ? 1e-9 : 1e-5);
        var contracts = growth < -3;

        // A false period, as just before a doubling, has near misses that are no farther off than its own matches drift.
        var gap = Select(recurrence.Stroboscopic, recurrence.Gap.Value, Min(recurrence.Gap.Value, motion));
        var cycle = sameCast & !still & (recurrence.Matches.Value >= (isMap ? 2 : 3)) & recurrence.Regular & (drift <= 1e-3 * gap)
            & (mature | !orbit.Forcing.Active) & (isMap
                ? (drift <= 1e-7) & (contracts | (mature & (drift <= 1e-11) & (growth < 3)))
                : (drift <= 1e-4 * gap * length / horizon) & (growth < 10));

        // Growth and decay have exponents too, so each variable must have kept its level, over many returns.
        var recurrent = mature & !still & (recurrence.Returns.Value >= 32)
            & AllLiving(i => (sizes[i] >= 0.85 * sizesBefore[i]) & (sizes[i] <= 2 * sizesBefore[i]));
        var amongLiving = Lanes.Greatest(State.Of(n, i => Select(dies[i], Abs(direction[i]), 0))) <= 1e-3 * direction.MaxNorm;
        var repeats = recurrence.Matches.Value > 0;
        var chaotic = recurrent & amongLiving & (!repeats | (drift > 0.01 * motion))
            & (growth > 16) & (growthBefore.Value > 0.15 * growth) & (growthEarlier.Value > 0.05 * growth);

        // On a torus the exponent is 0, or the vector grows only by shear, or time itself is the neutral direction. The averages
        // have stopped changing, and returns keep coming closer, whereas in a slow drift the first near return is the best.
        static Mask Neutral(Real smooth) => (smooth > -1e-3) & (smooth < 1.5);
        var neutral = isMap ? Neutral(window.SmoothGrowth) & Neutral(smoothBefore.Value) : (Abs(growth) < 3)
            & (Abs(growthBefore.Value) < 3);
        var driven = contracts & orbit.Forcing.Active & IsFinite(orbit.Forcing.Shortest) & !recurrence.Stroboscopic;
        var steady = isMap ? 1e-6 : 1e-5;
        var spread = swing + 1e-3 * scales;
        var returns = recurrence.Returns.Value;
        var torus = recurrent & ((neutral & !repeats & (returns >= 128) & (recurrence.Gap.Value * returns >= 0.05 * motion)
                & (recurrence.ClosestReturn.Value >= returns / 8)) | (driven & !(recurrence.Regular & repeats)))
            & AllLiving(i => (Abs(window.Mean[i] - mean[i].Value) <= steady * spread[i])
                & (Abs(window.Variance[i] - variance[i].Value) <= steady * Square(spread[i])));

        Label.Value = Select(cycle, (double)Attractor.Cycle, Select(chaotic, (double)Attractor.Chaotic,
            Select(torus, (double)Attractor.Quasiperiodic, Label.Value)));
        Period.SetWhere(cycle, recurrence.Period);
        (Least.Value, Greatest.Value, Signature.Value, mean.Value, variance.Value) =
            (least, greatest, recurrence.Signature, window.Mean, window.Variance);
        (growthEarlier.Value, growthBefore.Value, smoothBefore.Value) = (growthBefore.Value, growth, window.SmoothGrowth);
        for (var i = 0; i < n; i++)
            dying[i].Value = dies[i];
        // Where the equations depend on time or have no Jacobian, rest is known by its stillness and its pull.
        If(mature & still & contracts, () => Rest(State.Of(n, i => Select(dies[i], 0, orbit.X[i].Value))));
    }
}
