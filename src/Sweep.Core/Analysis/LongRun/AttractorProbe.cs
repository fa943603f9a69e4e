using Sweep.Analysis.LongRun.Labels;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// Names the attractor. It follows the orbit on past the observation, in windows that double in length, until one gives
/// positive evidence for a label. A slow transient passes none of the labels' tests, so it only costs time.
/// </summary>
internal sealed class AttractorProbe
{
    // Only the sign of an exponent is wanted.
    private const double TangentTolerance = 1e-4;

    // A living variable weighs in a tangent vector as if it were at least this share of its peak.
    private const double LeastSize = 1e-30;

    // A dde's windows are longer by this share of its delay, or all could open at one phase of a cycle, and graze it there.
    private const double OffbeatShare = 0.38;

    private readonly Orbit orbit;
    private readonly RestCheck check;
    private readonly int n;
    private readonly EarlierWindows before;
    private readonly CycleLabel cycle;

    public AttractorProbe(Driver driver)
    {
        (orbit, check, n) = (driver.Orbit, driver.RestCheck, driver.Orbit.Dynamics.Size);
        (before, cycle, RestState) = (new(orbit), new(orbit, check), new(orbit.X.Value));
        (var wary, Wary) = Input();
        If(driver.Rests, () => Rest(orbit.X.Value));
        Branch(Undecided & orbit.IsSteady, () => Follow(wary > 0));
        Label.SetWhere(orbit.Status.Value.Is((double)PointStatus.Overflow), (double)Attractor.Diverged);
        // An orbit that stopped early is known to stay there.
        FollowedTo = Select(driver.Rests, orbit.Options.Transient + orbit.Options.Observe, orbit.T.Value);
    }

    /// <summary>An input: 1 where chaos must last much longer, since something stable is known to coexist with it.</summary>
    public Port Wary { get; }
    public Var Label { get; } = new((double)Attractor.Unresolved);
    public Real Period => OfCycle(cycle.Period.Value);
    public Real Multiplier => OfCycle(cycle.Multiplier.Value);
    public Real FollowedTo { get; }
    public StateVar RestState { get; }

    /// <summary>The attractor's bounds, which for a fixed point are that point.</summary>
    public Bounds Bounds => before.Bounds;

    /// <inheritdoc cref="PoincareSection.Signature"/>
    public State Signature => cycle.Signature.Value;

    /// <summary>Whether each variable stays away from 0 for good, on an attractor that has a name.</summary>
    public IEnumerable<Mask> Survivors => before.Dying.Select(flag => !flag.Value);

    private Mask Undecided => Label.Value.Is((double)Attractor.Unresolved) & orbit.Alive;

    private Real OfCycle(Real value) => Select(Label.Value.Is((double)Attractor.Cycle), value, double.NaN);

    private void Follow(Mask wary)
    {
        var pace = Pace.Of(orbit);
        var (torus, chaos) = (new TorusLabel(orbit, pace), new ChaosLabel(orbit, pace, wary));
        var tangent = new Tangents(orbit, Seed(), TangentTolerance);
        var envelope = Envelope.Serves(orbit) ? new Envelope(orbit) : null;
        var offbeat = OffbeatShare * (orbit.History?.LongestDelay ?? 0);
        var (length, going) = (new Var(pace.FirstWindow), new Flag(true));
        Repeat(() => Undecided & going.Value, () =>
        {
            Branch(!orbit.Forcing.Active, () =>
            {
                var (rests, at) = RestLabel.Solve(orbit, check, neutralToo: !(envelope?.HasLeapt.Value ?? false));
                If(rests, () => Rest(at));
            });
            going.Value = pace.Affords(length.Value) & !tangent.Lost.Value;
            Branch(Undecided & going.Value, () =>
            {
                var (evidence, direction) = Watch(pace.Watcher, tangent, length.Value + offbeat);
                pace.NoteWindow(evidence.Section.Returns.Value);
                Branch(orbit.Alive & !tangent.Lost.Value, () =>
                {
                    Judge(evidence, direction, torus, chaos, envelope);
                    Branch(envelope is not null & Undecided, () => envelope!.Follow(evidence));
                });
            });
            // A window that has shown chaos is long enough to show it again.
            var again = (chaos.Sprint.Value > 0) & pace.Whole(length.Value).Is(length.Value);
            Branch(Undecided & going.Value & (chaos.Sprint.Value > 0), () =>
            {
                chaos.Run();
                tangent.ForgetPast(true);
            });
            length.SetWhere(!again, (envelope?.Lengthening.Value ?? 2) * length.Value);
        });
    }

    private State Seed()
    {
        var absent = check.Absent();
        return Tangents.Generic(State.Of(n, i => Select(absent[i], 0, Unit(i))), 1);
    }

    private Real Unit(int i) =>
        orbit.Circles.Size(i, Select(orbit.Peak[i].Value > 0, orbit.Peak[i].Value, orbit.Tolerances.Scale[i]));

    private void Rest(State at)
    {
        RestState.Value = at;
        Bounds.Least.Value = Bounds.Greatest.Value = orbit.Circles.Embedded(at);
        for (var i = 0; i < n; i++)
            before.Dying[i].Value = at[i].Is(0) & !orbit.Circles.IsAngle(i);
        var extinct = orbit.Domain.IsEmpty(at) & orbit.Circles.Angles.Length == 0;
        Label.Value = Select(extinct, (double)Attractor.Extinct, (double)Attractor.FixedPoint);
    }

    private (Evidence Evidence, State Direction) Watch(IStepper stepper, Tangents tangent, Real length)
    {
        var (units, sizes, dying) = (Bounds.UnitsHere, Bounds.Sizes, before.Dying);
        var weights = State.Of(n, i => Select(dying[i].Value, 0, 1 / units[i]));
        var tangentWeights = State.Of(n, i => 1 / Select(dying[i].Value, Unit(i), Max(sizes[i], LeastSize * Unit(i))));
        var seed = Seed();
        tangent.Revive(seed);
        // When a species underflows, so does its part of the tangent vector, which alone can show that it would return.
        var size = (tangent.V.Value * tangentWeights).MaxNorm;
        tangent.V.Value = State.Of(n, i => Select(orbit.X[i].Value.Is(0) & dying[i].Value, size * seed[i], tangent.V[i].Value));
        tangent.IgnoreDeepDecay();

        var (window, bounds) = (new Window(orbit, length, tangent, tangentWeights), new Bounds(orbit));
        var section = new PoincareSection(orbit, weights, cycle.Patience * length);
        var end = orbit.T.Value + length;
        Repeat(() => orbit.Alive & !tangent.Lost.Value & (orbit.T.Value < end), () =>
            stepper.Advance(end, 1, new(orbit, tangent, new Observers(window, bounds, section))));
        return (new(orbit, window, bounds, section, before), tangent.V.Value * tangentWeights);
    }

    private void Judge(Evidence evidence, State direction, TorusLabel torus, ChaosLabel chaos, Envelope? envelope)
    {
        orbit.Peak.Value = evidence.Peak;
        Label.SetWhere(torus.Holds(evidence), (double)Attractor.Quasiperiodic);
        Label.SetWhere(chaos.Holds(evidence, direction), (double)Attractor.Chaotic);
        var closes = cycle.Holds(evidence, envelope);
        Label.SetWhere(closes, (double)Attractor.Cycle);
        before.Take(evidence);
        var isStill = RestLabel.Holds(orbit, evidence) & !(envelope?.HasLeapt.Value ?? false);
        If(isStill, () => Rest(State.Of(n, i => Select(evidence.Dying[i], 0, orbit.X[i].Value))));
    }
}
