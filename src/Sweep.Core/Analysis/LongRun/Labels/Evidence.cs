using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun.Labels;

/// <summary>What the earlier windows of an orbit showed. Before the first, its bounds are the state itself.</summary>
internal sealed class EarlierWindows(Orbit orbit)
{
    public Bounds Bounds { get; } = new(orbit);
    public Flag[] Dying { get; } = [.. orbit.X.Value.Select((value, i) => new Flag(value.Is(0) & !orbit.Circles.IsAngle(i)))];

    public void Take(Evidence evidence)
    {
        Bounds.Take(evidence.Bounds);
        for (var i = 0; i < Dying.Length; i++)
            Dying[i].Value = evidence.Dying[i];
    }
}

/// <summary>What one window shows that bears on every label. docs/methods.md states the tests for users.</summary>
internal sealed class Evidence
{
    // A variable is dying once it is this share of its peak, and has halved since the last window.
    private const double Vanishing = 1e-9;

    // Or once it is within the solver's noise, and this share of its peak.
    private const double NoiseShare = 1e-4, Noises = 10;

    // A recurrent orbit returns this often in a window, and each variable's size stays within these factors of the last.
    private const double FewestReturns = 32, LeastLevel = 0.85, GreatestLevel = 2;

    // The logarithm of a shrinking that no wobble explains.
    private const double Shrinking = -3;

    // Forcing with no period has no time of its own, so a window must be this share of the run.
    private const double ShareOfRun = 0.25;

    private readonly Orbit orbit;
    private readonly State sizes, sizesBefore;

    public Evidence(Orbit orbit, Window window, Bounds bounds, PoincareSection section, EarlierWindows before)
    {
        (this.orbit, Window, Bounds, Section) = (orbit, window, bounds, section);
        (sizes, sizesBefore, Growth) = (bounds.Sizes, before.Bounds.Sizes, window.Growth);
        Peak = orbit.Peak.Value.Zip(sizes, Max);
        Dying = [.. orbit.Tolerances.Fine.Select(Dies)];
        Motion = bounds.Motion(Dying);

        var (forcing, length) = (orbit.Forcing, window.Length);
        var sameSurvivors = All(Dying.Select((now, i) => Select(now, before.Dying[i].Value, !before.Dying[i].Value)));
        var enough = Select(IsFinite(forcing.Period), 2 * forcing.Period, ShareOfRun * Legs.Span(orbit.Options));
        IsMature = sameSurvivors & (!forcing.Active | (length >= enough));
    }

    public Window Window { get; }
    public Bounds Bounds { get; }
    public PoincareSection Section { get; }
    public State Peak { get; }
    public Mask[] Dying { get; }

    /// <inheritdoc cref="Window.Growth"/>
    public Real Growth { get; }

    /// <inheritdoc cref="Bounds.Motion"/>
    public Real Motion { get; }

    /// <summary>Whether the window has the survivors of the last, and is long beside the forcing.</summary>
    public Mask IsMature { get; }
    public Mask IsStill => Motion <= Resolution.Of(orbit.Dynamics).Still;
    public Mask Contracts => Growth < Shrinking;
    public Mask Repeats => Section.Matches.Value > 0;

    /// <summary>Growth and decay have exponents too, so each variable must have kept its level, over many returns.</summary>
    public Mask IsRecurrent => IsMature & !IsStill & (Section.Returns.Value >= FewestReturns)
        & AllLiving(i => (sizes[i] >= LeastLevel * sizesBefore[i]) & (sizes[i] <= GreatestLevel * sizesBefore[i]));

    public Mask AllLiving(Func<int, Mask> holds) => All(Dying.Select((dies, i) => dies | holds(i)));

    private Mask Dies(Real tolerance, int i)
    {
        var falling = (sizes[i] <= Vanishing * Peak[i]) & (sizes[i] <= 0.5 * sizesBefore[i]);
        var noise = Noises * Resolution.Of(orbit.Dynamics).SolverError * tolerance;
        var lost = !orbit.Tolerances.IsRelative(i) & (sizes[i] <= noise) & (sizes[i] <= NoiseShare * Peak[i]);
        return !orbit.Circles.IsAngle(i) & (sizes[i].Is(0) | falling | lost);
    }
}
