using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>What the earlier windows of an orbit showed. Before the first, its bounds are the state itself.</summary>
internal sealed class EarlierWindows(State x)
{
    public StateVar Least { get; } = new(x);
    public StateVar Greatest { get; } = new(x);
    public StateVar Mean { get; } = new(x);
    public StateVar Variance { get; } = new(x);
    public Flag[] Dying { get; } = [.. x.Select(value => new Flag(value.Is(0)))];

    /// <summary>The tangent vector's growth in the last window, and in the one before it.</summary>
    public Var Growth { get; } = new(0);
    public Var EarlierGrowth { get; } = new(0);
    public Var SmoothGrowth { get; } = new(double.NaN);

    public Flag LikeTorus { get; } = new(false);

    public void Take(Window window, Evidence evidence)
    {
        LikeTorus.Value = evidence.LikeTorus;
        (Least.Value, Greatest.Value) = (window.Least.Value, window.Greatest.Value);
        (Mean.Value, Variance.Value) = (window.Mean, window.Variance);
        (EarlierGrowth.Value, Growth.Value, SmoothGrowth.Value) = (Growth.Value, window.Growth, window.SmoothGrowth);
        for (var i = 0; i < Dying.Length; i++)
            Dying[i].Value = evidence.Dying[i];
    }
}

/// <summary>The tests that one window must pass for each label. docs/methods.md states them for users.</summary>
internal sealed class Evidence
{
    private readonly Orbit orbit;
    private readonly Window window;
    private readonly PoincareSection section;
    private readonly EarlierWindows before;
    private readonly bool isMap;
    private readonly Resolution resolution;
    private readonly State swing, scales, sizes, sizesBefore;
    private readonly Real growth, motion, share;
    private readonly Mask sameSurvivors, mature, still;

    /// <summary><paramref name="horizon"/> is the length of the study's own run, against which a window counts as long.</summary>
    public Evidence(Orbit orbit, Window window, PoincareSection section, EarlierWindows before, Real length, double horizon)
    {
        (this.orbit, this.window, this.section, this.before) = (orbit, window, section, before);
        resolution = Resolution.Of(orbit.Dynamics);
        (isMap, growth, share) = (orbit.Dynamics is Map, window.Growth, length / horizon);
        State least = window.Least.Value, greatest = window.Greatest.Value;
        (swing, scales) = (greatest - least, Scales(orbit, least, greatest));
        (sizes, sizesBefore) = (Sizes(least, greatest), Sizes(before.Least.Value, before.Greatest.Value));
        Peak = orbit.Peak.Value.Zip(sizes, Max);
        Dying = [.. sizes.Select((_, i) => Dies(i))];

        sameSurvivors = All(Dying.Select((now, i) => Select(now, before.Dying[i].Value, !before.Dying[i].Value)));
        mature = sameSurvivors & (share >= 0.25) & !(length < 2 * orbit.Forcing.Period);
        motion = Greatest(swing.Select((size, i) => Select(Dying[i], 0, size / scales[i])));
        still = motion <= resolution.Still;
        LikeTorus = ResemblesTorus();
    }

    public State Peak { get; }
    public Mask[] Dying { get; }
    public Mask LikeTorus { get; }

    /// <summary>The end of a cascade of doublings can resemble a torus in one window, but its averages settle slowly.</summary>
    public Mask OfTorus => LikeTorus & (before.LikeTorus.Value | Stationary(resolution.Settled));

    /// <summary>Where the equations depend on time or have no Jacobian, rest is known by its stillness and its pull.</summary>
    public Mask OfRest => mature & still & Contracts;

    private Mask Contracts => growth < -3;
    private Mask Repeats => section.Matches.Value > 0;

    // Growth and decay have exponents too, so each variable must have kept its level, over many returns.
    private Mask Recurrent => mature & !still & (section.Returns.Value >= 32)
        & AllLiving(i => (sizes[i] >= 0.85 * sizesBefore[i]) & (sizes[i] <= 2 * sizesBefore[i]));

    public static State Sizes(State least, State greatest) => least.Zip(greatest, (low, high) => Max(Abs(low), Abs(high)));

    /// <summary>Each variable's swing, with a floor such that rounding or the solver's error is a negligible distance.</summary>
    public static State Scales(Orbit orbit, State least, State greatest)
    {
        var (isMap, noise) = (orbit.Dynamics is Map, 1e6 * Math.Min(orbit.Options.Atol, 1e-10));
        return greatest - least + new State(Sizes(least, greatest)
            .Select((size, i) => Resolution.Of(orbit.Dynamics).SizeShare * size
                + (isMap || orbit.IsPerCapita[i] ? Tiny : noise + Tiny)));
    }

    /// <summary>A false period, as just before a doubling, has near misses no farther off than its own matches drift.</summary>
    public Mask OfCycle()
    {
        var drift = section.Drift.Value;
        var gap = Select(section.Stroboscopic, section.Gap.Value, Min(section.Gap.Value, motion));
        var repeats = (section.Matches.Value >= resolution.Matches) & section.Regular & (drift <= 1e-3 * gap);
        // A flow's tangent vector has the orbit's own direction, in which it cannot shrink.
        var holds = isMap
            ? (drift <= 1e-7) & (Contracts | (mature & (drift <= 1e-11) & (growth < 3)))
            : (drift <= 1e-4 * gap * share) & (growth < 10);
        return sameSurvivors & !still & (mature | !orbit.Forcing.Active) & repeats & holds;
    }

    /// <summary>Growth along <paramref name="direction"/> is an invasion, and not chaos, if a dead species leads it.</summary>
    public Mask OfChaos(State direction)
    {
        var amongLiving = Greatest(direction.Select((part, i) => Select(Dying[i], Abs(part), 0))) <= 1e-3 * direction.MaxNorm;
        var sustained = (growth > 16) & (before.Growth.Value > 0.15 * growth) & (before.EarlierGrowth.Value > 0.05 * growth);
        return Recurrent & amongLiving & sustained & (!Repeats | (section.Drift.Value > 0.01 * motion));
    }

    private Mask ResemblesTorus()
    {
        // The exponent is 0, or the vector grows only by shear.
        static Mask Level(Real smooth) => (smooth > -1e-3) & (smooth < 1.5);
        var neutral = isMap
            ? Level(window.SmoothGrowth) & Level(before.SmoothGrowth.Value)
            : (Abs(growth) < 3) & (Abs(before.Growth.Value) < 3);
        // Returns keep coming closer, whereas in a slow drift the first near return is the best.
        var returns = section.Returns.Value;
        var fills = !Repeats & (returns >= 128) & (section.Gap.Value * returns >= 0.05 * motion)
            & (section.ClosestReturn.Value >= returns / 8);
        // Under seasons with no common period, time itself is the neutral direction.
        var driven = Contracts & orbit.Forcing.Active & IsFinite(orbit.Forcing.Shortest) & !section.Stroboscopic
            & !(section.Regular & Repeats);
        return Recurrent & Stationary(resolution.Stationary) & ((neutral & fills) | driven);
    }

    private Mask Stationary(double close)
    {
        var spread = swing + 1e-3 * scales;
        return AllLiving(i => (Abs(window.Mean[i] - before.Mean[i].Value) <= close * spread[i])
            & (Abs(window.Variance[i] - before.Variance[i].Value) <= close * Square(spread[i])));
    }

    private Mask AllLiving(Func<int, Mask> holds) => All(Dying.Select((dies, i) => dies | holds(i)));

    private Mask Dies(int i)
    {
        var falling = (sizes[i] <= 1e-9 * Peak[i]) & (sizes[i] <= 0.5 * sizesBefore[i]);
        // Below atol, a flow's variable that is not followed in proportion to its size is only noise.
        var lost = (!isMap && !orbit.IsPerCapita[i]) & (sizes[i] <= 100 * orbit.Options.Atol) & (sizes[i] <= 1e-4 * Peak[i]);
        return sizes[i].Is(0) | falling | lost;
    }
}
