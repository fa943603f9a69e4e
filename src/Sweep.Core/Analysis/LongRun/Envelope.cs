using Sweep.Analysis.LongRun.Labels;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// Follows the envelope of a small, slow spiral, in place of its turns. Beside a Hopf point those can number millions, while the
/// rate at which the variance changes is nearly linear in the variance. So the spiral is shrunk or widened about its centre,
/// the way it was going, as far as that line has proved true and short of the cycle that it foretells.
/// Every label still has to pass its own test.
/// </summary>
internal sealed class Envelope(Orbit orbit)
{
    // A window's smooth averages are exact to seven digits over this many turns.
    private const double FewestTurns = 16;

    // A spiral's swing is at most this share of each variable, and a return misses by at most this share of that.
    private const double Small = 0.3, Miss = 0.05;

    // The logarithm of a tangent vector's growth that is no chaos.
    private const double Calm = 3;

    // Between two windows, the change in the variance's logarithm that is more than noise, and that needs no help.
    private const double LeastChange = 2e-4, MostChange = 0.7;

    // A leap changes that logarithm by at most this, and by so many times the distance between the last two rates.
    private const double LongestLeap = 0.35, MostGrowth = 4;

    // The share of the rate by which the line through the last two may miss the next.
    private const double Tolerance = 0.01;

    // No leap ends where a turn would change it by less than this. There a weak focus could pass for a neutral cycle.
    private const double LeastPull = 4e-6;

    // A spiral is at its cycle when that logarithm has no more than this to go.
    private const double NearBalance = 0.1;

    // Windows are shortened until they show about this change, which leaves the rest of the way to the leaps.
    private const double AmpleChange = 0.01;

    // After this many windows without a label it is no plain spiral, and they double again.
    private const int MostWindows = 192;

    // Of the window before, unless the orbit has leapt since.
    private readonly StateVar variances = new(State.Filled(orbit.Dynamics.Size, double.NaN));
    private readonly Var middle = new(0);

    // The rate that was last measured, the variance's logarithm there, and the rate's slope by the variance in units of that.
    private readonly Var lastRate = new(double.NaN), lastLevel = new(0), lastSlope = new(double.NaN);

    private readonly Var windows = new(0);

    /// <summary>The next window's length over the last one's.</summary>
    public Var Lengthening { get; } = new(2);

    /// <summary>After a leap the solver's own damping may be all that is left to see, so stillness alone is no rest.</summary>
    public Flag HasLeapt { get; } = new(false);

    /// <summary>Whether the spiral has yet to near a cycle, however well the returns of a short window match.</summary>
    public Flag DoubtsReturns { get; } = new(false);

    public static bool Serves(Orbit orbit) =>
        orbit.Dynamics is Flow { IsSmooth: true } && orbit.Events is null && orbit.Circles.Angles.Length == 0;

    public void Follow(Evidence evidence)
    {
        var (window, section, dying) = (evidence.Window, evidence.Section, evidence.Dying);
        var (level, now) = (Level(window.Variance, dying), orbit.T.Value - 0.5 * window.Length);
        var (change, elapsed) = (level - Level(variances.Value, dying), now - middle.Value);
        var (rate, between) = (change / elapsed, level - 0.5 * change);
        var small = IsSmall(evidence);
        var calm = small & evidence.IsMature & !orbit.Forcing.Active & (Abs(evidence.Growth) < Calm);
        var spirals = calm & (section.Returns.Value >= FewestTurns) & (section.Nearest.Value <= Miss * evidence.Motion);
        var measured = spirals & KeepsShape(evidence, change) & (Abs(change) >= LeastChange) & (Abs(change) <= MostChange);
        var (hasSecant, helps) = (measured & IsFinite(lastRate.Value), windows.Value < MostWindows);

        var (leap, pull, toBalance) = Leap(rate, between, level + 0.5 * rate * window.Length);
        var isPlain = pull * window.Length >= LeastPull * section.Returns.Value;
        var leaping = helps & hasSecant & isPlain & (Abs(leap) > Abs(change));
        If(leaping, () => Scale(window.Mean, Exponential.Exp(0.5 * leap), dying));
        HasLeapt.Value |= leaping;

        var isAtCycle = isPlain & (toBalance - Select(leaping, Abs(leap), 0) <= NearBalance);
        var hasStopped = !HasLeapt.Value & (Abs(change) < LeastChange) & (Abs(lastRate.Value) * elapsed > AmpleChange);
        DoubtsReturns.Value = Select(hasSecant, !isAtCycle, DoubtsReturns.Value & small & !hasStopped);

        var enough = Min(Max(AmpleChange / Abs(change), 2 * FewestTurns / section.Returns.Value), 2);
        Lengthening.Value = Select(helps & measured, enough, Select(helps & spirals & !IsFinite(change), 1, 2));

        variances.Value = window.Variance.Map(variance => Select(leaping | !spirals, double.NaN, variance));
        lastSlope.SetWhere(measured, (rate - lastRate.Value) / (1 - Exponential.Exp(lastLevel.Value - between)));
        lastRate.Value = Select(measured, rate, Select(calm, lastRate.Value, double.NaN));
        lastLevel.SetWhere(measured, between);
        (middle.Value, windows.Value) = (now, windows.Value + Indicator(spirals));
    }

    private Real Level(State variance, Mask[] dying) =>
        Logarithm.Log(Sum(variance.Select((value, i) => Select(dying[i], 0, value / Square(orbit.Tolerances.Scale[i])))));

    private Mask IsSmall(Evidence evidence)
    {
        var sizes = orbit.Dynamics.Model.Nonnegative ? evidence.Bounds.Sizes : evidence.Peak;
        var swings = evidence.Bounds.Swing;
        return evidence.AllLiving(i => swings[i] <= Small * sizes[i]);
    }

    // Anything else that is under way, such as an invasion, shows as a variable whose variance goes its own way. One that only
    // the square of the spiral drives goes twice as fast.
    private Mask KeepsShape(Evidence evidence, Real change)
    {
        var paces = (evidence.Window.Variance / variances.Value).Map(ratio => Logarithm.Log(ratio) / change);
        var (swings, still) = (evidence.Bounds.Swing, Resolution.Of(orbit.Dynamics).Still * evidence.Bounds.Scales);
        return evidence.AllLiving(i => (swings[i] <= still[i]) | ((paces[i] > 0.5) & (paces[i] < 2.5)));
    }

    // The change to make in the variance's logarithm, which is now `present`, from a rate that held at `level`. With it
    // comes the rate that is to be expected afterwards, or a cautious share of the pull of a cycle there, and the whole
    // distance to that cycle.
    private (Real Change, Real Pull, Real ToBalance) Leap(Real rate, Real level, Real present)
    {
        Real earlier = Exponential.Exp(lastLevel.Value - present), later = Exponential.Exp(level - present);
        var slope = (rate - lastRate.Value) / (later - earlier);
        var balance = later - rate / slope;
        var direction = WithSign(1, rate);
        var toBalance = Select((balance > 0) & ((balance - later) * direction > 0),
            Max(direction * Logarithm.Log(balance), 0), double.PositiveInfinity);
        var change = direction * Min(toBalance, Reach(rate, level));
        var after = Exponential.Exp(change);
        return (change, Max(Abs(rate + slope * (after - later)), 0.2 * Abs(slope * after)), toBalance);
    }

    // As a solver sizes its steps: the error of a line grows as the square of the distance. With no line yet, there is no leap.
    private Real Reach(Real rate, Real level)
    {
        var distance = level - lastLevel.Value;
        var foreseen = lastRate.Value + lastSlope.Value * (Exponential.Exp(distance) - 1);
        var error = Abs(rate - foreseen) / Max(Abs(rate), Abs(lastRate.Value));
        return Select(IsFinite(error), Min(Abs(distance) * Min(Sqrt(Tolerance / error), MostGrowth), LongestLeap), 0);
    }

    private void Scale(State centre, Real factor, Mask[] dying)
    {
        var factors = State.Of(centre.Count, i => Select(dying[i], 1, factor));
        var shifts = centre - factors * centre;
        orbit.X.Value = shifts + factors * orbit.X.Value;
        orbit.History?.Transform(factors, shifts);
    }
}
