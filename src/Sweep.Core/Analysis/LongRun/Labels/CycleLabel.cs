using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun.Labels;

/// <summary>
/// The tests for <c>cycle</c>. One that attracts is solved for. One that is neutral, or that <see cref="Shooting"/> does not
/// serve, must be seen to close again and again.
/// </summary>
internal sealed class CycleLabel(Orbit orbit, RestCheck check)
{
    // A cycle is sought within this share of the orbit's motion.
    private const double Reach = 0.02;

    // A false period, as just before a doubling, has near misses not this many times farther off than its own matches drift.
    private const double Separation = 1000;

    // The logarithm of the most growth that shear, or a change of speed along the orbit, explains.
    private const double Shear = 10;

    // A solved cycle's other returns must miss by this many times its error, or one of them may be the true period.
    private const double Clearance = 30;

    private const int FewestMatches = 3;

    private const double SamePeriod = 1e-5;

    // A turn is watched for a little over the period, so that its end is not missed.
    private const double Overshoot = 1.01;

    public Var Period { get; } = new(double.NaN);
    public Var Multiplier { get; } = new(double.NaN);

    /// <inheritdoc cref="PoincareSection.Signature"/>
    public StateVar Signature { get; } = new(PoincareSection.Moments(orbit, orbit.X.Value));

    /// <summary>The share of a window in which a return is worth solving from: that then costs no more than the window.</summary>
    public double Patience => 1.0 / Math.Max(orbit.Dynamics.Size, 2);

    /// <summary>It may move the orbit onto what attracts it.</summary>
    public Mask Holds(Evidence evidence, Envelope? envelope)
    {
        var section = evidence.Section;
        var found = new Flag(KeepsClosing(evidence) & !(envelope?.DoubtsReturns.Value ?? false));
        (Period.Value, Multiplier.Value, Signature.Value) = (section.Period, double.NaN, section.Signature);
        if (!Shooting.Serves(orbit))
            return found.Value;
        var periodic = !orbit.Forcing.Active | IsFinite(orbit.Forcing.Period);
        var reach = Reach * evidence.Motion;
        Branch(periodic & !evidence.IsStill & (section.Nearest.Value <= reach) & (evidence.Growth < Shear), () =>
        {
            var units = evidence.Bounds.UnitsHere;
            var shot = new Shooting(orbit, section.NearestPeriod.Value, units, evidence.Dying, check.Absent()).Solve(reach);
            // Two neutral multipliers that coincide are known only to the root of the matrix's error.
            found.Value &= !(shot.Multiplier > 1 + Math.Sqrt(Resolution.Of(orbit.Dynamics).Neutral));
            // A leap can end near enough to a weak cycle for returns to match, but with a period that is still on its way.
            var isOff = Abs(shot.Period - section.NearestPeriod.Value) > SamePeriod * shot.Period;
            found.Value &= !(isOff & (envelope?.HasLeapt.Value ?? false));
            Multiplier.Value = shot.Multiplier;
            Branch(shot.Attracts, () => found.Value = WatchTurn(shot, units, evidence.Dying));
        });
        return found.Value;
    }

    // The solution may close sooner than the return that led to it, or be at rest.
    private Mask WatchTurn(Shot shot, State units, Mask[] dying)
    {
        orbit.X.Value = shot.State;
        var weights = State.Of(units.Count, i => Select(dying[i], 0, 1 / units[i]));
        var (section, bounds, stepper) = (new PoincareSection(orbit, weights, 0), new Bounds(orbit), Pace.Exact(orbit));
        var end = orbit.T.Value + Overshoot * shot.Period;
        orbit.OnTrial(() => Repeat(() => orbit.Alive & (orbit.T.Value < end), () =>
            stepper.Advance(end, 1, new(orbit, null, new Observers(section, bounds)))));
        (Period.Value, Signature.Value) = (section.Period, section.Signature);
        Multiplier.Value = Logarithm.Pow(shot.Multiplier, 1 / Round(shot.Period / section.Period));
        return (section.Matches.Value > 0) & (section.Gap.Value > Clearance * shot.Error)
            & (bounds.Motion(dying) > Resolution.Of(orbit.Dynamics).Still);
    }

    private Mask KeepsClosing(Evidence evidence)
    {
        var (section, resolution) = (evidence.Section, Resolution.Of(orbit.Dynamics));
        var (drift, matches) = (section.Drift.Value, section.Matches.Value);
        var gap = Select(section.Stroboscopic, section.Gap.Value, Min(section.Gap.Value, evidence.Motion));
        var closes = (matches >= FewestMatches) & section.Regular & (Separation * drift <= gap)
            & (drift <= resolution.Drift * matches * gap);
        var neutral = (evidence.Growth < Shear) & (section.Returns.Value >= resolution.FewestReturns);
        return evidence.IsMature & !evidence.IsStill & closes & (evidence.Contracts | neutral);
    }
}
