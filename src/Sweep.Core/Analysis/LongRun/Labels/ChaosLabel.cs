using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun.Labels;

/// <summary>
/// The test for <c>chaotic</c>. No window can tell chaos from a chaotic transient, so an orbit that looks chaotic is given time
/// to stop, counted in Lyapunov times, and must then look so again.
/// </summary>
/// <param name="orbit">The orbit.</param>
/// <param name="pace">How it is followed.</param>
/// <param name="wary">Whether a stable equilibrium or cycle is known, on which a transient could end.</param>
internal sealed class ChaosLabel(Orbit orbit, Pace pace, Mask wary)
{
    // Beside a periodic window a transient can outlast a thousand Lyapunov times, so an orbit that costs little is given more.
    private const double LyapunovTimes = 1000, CheapLyapunovTimes = 3000, WaryLyapunovTimes = 2e5;

    // The logarithm of the growth that a window must show, and the shares of it that the two before must.
    private const double Growth = 16, ShareBefore = 0.15, ShareEarlier = 0.05;

    // Growth is an invasion, and not chaos, if dead species have more than this share of it.
    private const double OfTheDead = 1e-3;

    // Matches that drift by this share of the motion were chance.
    private const double Chance = 0.01;

    // A stretch is at most this many times the chaos so far, so that little is spent after a transient has ended.
    private const double Stretch = 7;

    // The next window has its own estimate of the exponent.
    private const double Room = 1.15;

    private readonly Var before = new(0), earlier = new(0), since = new(double.PositiveInfinity);

    /// <summary>The time for which the orbit should now run unwatched, or 0.</summary>
    public Var Sprint { get; } = new(0);

    /// <summary><paramref name="direction"/> is that of the tangent vector.</summary>
    public Mask Holds(Evidence evidence, State direction)
    {
        var growth = evidence.Growth;
        var ofDead = Greatest(direction.Select((part, i) => Select(evidence.Dying[i], Abs(part), 0)));
        var sustained = (growth > Growth) & (before.Value > ShareBefore * growth) & (earlier.Value > ShareEarlier * growth);
        var looksChaotic = evidence.IsRecurrent & (ofDead <= OfTheDead * direction.MaxNorm) & sustained
            & (!evidence.Repeats | (evidence.Section.Drift.Value > Chance * evidence.Motion));
        (earlier.Value, before.Value) = (before.Value, growth);

        var (lyapunovTime, now) = (evidence.Window.Length / growth, orbit.T.Value);
        since.SetWhere(looksChaotic, Min(since.Value, now - evidence.Window.Length));
        var (lasted, least) = (now - since.Value, LyapunovTimes * lyapunovTime);
        var wanted = Select(wary & !pace.IsWinded, WaryLyapunovTimes, Select(pace.IsCheap, CheapLyapunovTimes, LyapunovTimes))
            * lyapunovTime;
        var stretch = Min(Room * wanted - lasted, Max(Stretch * lasted, Room * least));
        Sprint.Value = Select(looksChaotic & (lasted < wanted) & !pace.IsWinded, pace.Whole(stretch), 0);
        return looksChaotic & (lasted >= wanted);
    }

    public void Run()
    {
        var end = orbit.T.Value + Sprint.Value;
        Repeat(() => orbit.Alive & (orbit.T.Value < end) & !pace.IsWinded, () => pace.Sprinter.Advance(end, 1, new(orbit)));
    }
}
