using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// Names the attractor. It follows the orbit on past the observation, in windows that double in length, until one gives
/// positive evidence for a label. A slow transient passes none of the tests in <see cref="Evidence"/>, so it only costs time.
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
    private readonly EarlierWindows before;

    public AttractorProbe(Driver driver)
    {
        (orbit, check) = (driver.Orbit, driver.RestCheck);
        (n, isMap) = (orbit.Dynamics.Size, orbit.Dynamics is Map);
        horizon = Math.Max(Legs.Span(orbit.Options), isMap ? 1000 : 0);
        var x = orbit.X.Value;
        (before, Signature) = (new(x), new(PoincareSection.Moments(orbit, x)));
        If(driver.Rests, () => Rest(x));
        Branch(Undecided, () => Follow(driver.Stepper as AdaptiveStepper));
        Label.SetWhere(orbit.Status.Value.Is((double)PointStatus.Overflow), (double)Attractor.Diverged);
    }

    public Var Label { get; } = new((double)Attractor.Unresolved);
    public Var Period { get; } = new(double.NaN);

    /// <summary>The attractor's bounds, which for a fixed point are that point.</summary>
    public StateVar Least => before.Least;
    public StateVar Greatest => before.Greatest;

    /// <inheritdoc cref="PoincareSection.Signature"/>
    public StateVar Signature { get; }

    /// <summary>Whether each variable stays away from 0 for good, on an attractor that has a name.</summary>
    public IEnumerable<Mask> Survivors => before.Dying.Select(flag => !flag.Value);

    private Mask Undecided => Label.Value.Is((double)Attractor.Unresolved) & orbit.Alive;

    private void Follow(AdaptiveStepper? stepperSoFar)
    {
        var options = orbit.Options;
        // The label is the equations' own, so it takes neither a fixed step nor a loose tolerance from the study.
        IStepper stepper = isMap ? new MapStepper(orbit, 1024)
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
                    1e-4 * Abs(rest[i]) + Select(rest[i].Is(0), 1e-7 * orbit.Peak[i].Value + Resolution.Of(orbit.Dynamics).SolverError * options.Atol, 0)),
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
            before.Dying[i].Value = at[i].Is(0);
        var extinct = orbit.Domain.IsEmpty(at);
        Label.Value = Select(extinct, (double)Attractor.Extinct, (double)Attractor.FixedPoint);
    }

    private void Watch(IStepper stepper, Tangents tangent, Real length)
    {
        var (scales, sizes) = (Evidence.Scales(orbit, Least.Value, Greatest.Value), Evidence.Sizes(Least.Value, Greatest.Value));
        var dying = before.Dying;
        // A map keeps a rare species to full precision, and two different lows must not pass for one.
        var nearness = State.Of(n, i => isMap && orbit.IsPerCapita[i] ? Min(Abs(orbit.X[i].Value) + Tiny, scales[i]) : scales[i]);
        var weights = State.Of(n, i => Select(dying[i].Value, 0, 1 / nearness[i]));
        var tangentWeights = State.Of(n, i => 1 / Select(dying[i].Value, Unit(i), Max(sizes[i], 1e-30 * Unit(i))));
        var seed = Seed();
        tangent.Revive(seed);
        // When a species underflows, so does its part of the tangent vector, which alone can show that it would return.
        var size = (tangent.V.Value * tangentWeights).MaxNorm;
        tangent.V.Value = State.Of(n, i => Select(orbit.X[i].Value.Is(0) & dying[i].Value, size * seed[i], tangent.V[i].Value));
        var (window, section) = (new Window(orbit, length, tangent, tangentWeights), new PoincareSection(orbit, weights));
        var end = orbit.T.Value + length;
        Repeat(() => orbit.Alive & (orbit.T.Value < end), () =>
            stepper.Advance(end, 1, new(orbit, tangent, new Observers(window, section))));
        If(orbit.Alive, () => Judge(window, section, tangent.V.Value * tangentWeights, length));
    }

    private void Judge(Window window, PoincareSection section, State direction, Real length)
    {
        var evidence = new Evidence(orbit, window, section, before, length, horizon);
        var (cycle, rests) = (evidence.OfCycle(), evidence.OfRest);
        Label.SetWhere(evidence.OfTorus, (double)Attractor.Quasiperiodic);
        Label.SetWhere(evidence.OfChaos(direction), (double)Attractor.Chaotic);
        Label.SetWhere(cycle, (double)Attractor.Cycle);
        Period.SetWhere(cycle, section.Period);
        (Signature.Value, orbit.Peak.Value) = (section.Signature, evidence.Peak);
        before.Take(window, evidence);
        If(rests, () => Rest(State.Of(n, i => Select(evidence.Dying[i], 0, orbit.X[i].Value))));
    }
}
