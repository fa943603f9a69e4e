using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun.Labels;

/// <summary>The test for <c>quasiperiodic</c>.</summary>
internal sealed class TorusLabel(Orbit orbit, Pace pace)
{
    private const double FewestReturns = 256;

    // Returns that spread over a curve come no closer than about this share of its size over their number.
    private const double Crowding = 0.05;

    // The closest return comes later than this share of them.
    private const double Late = 0.125;

    // The share of its scale that a variable with no swing may vary by.
    private const double LeastSpread = 1e-3;

    private readonly StateVar mean = new(orbit.X.Value), variance = new(orbit.X.Value);
    private readonly Flag wasLevel = new(false), resembled = new(false);

    /// <summary>The end of a cascade of doublings can resemble a torus in one window, but its averages settle slowly.</summary>
    public Mask Holds(Evidence evidence)
    {
        var (section, resolution) = (evidence.Section, Resolution.Of(orbit.Dynamics));
        var (returns, level) = (section.Returns.Value, pace.IsLevel(pace.SteadyGrowth(evidence.Window)));
        // Returns keep coming closer, whereas in a slow drift the first near return is the best.
        var fills = !evidence.Repeats & (returns >= FewestReturns) & (section.Gap.Value * returns >= Crowding * evidence.Motion)
            & (section.ClosestReturn.Value >= Late * returns) & section.SawAll;
        // Under seasons with no common period, time itself is the neutral direction.
        var driven = evidence.Contracts & orbit.Forcing.Active & IsFinite(orbit.Forcing.Shortest) & !section.Stroboscopic
            & !(section.Regular & evidence.Repeats);
        var resembles = evidence.IsRecurrent & IsStationary(evidence, resolution.Stationary)
            & ((level & wasLevel.Value & fills) | driven);
        var holds = resembles & (resembled.Value | IsStationary(evidence, resolution.Settled));
        (wasLevel.Value, resembled.Value) = (level, resembles);
        (mean.Value, variance.Value) = (evidence.Window.Mean, evidence.Window.Variance);
        return holds;
    }

    private Mask IsStationary(Evidence evidence, double close)
    {
        var (window, spread) = (evidence.Window, evidence.Bounds.Swing + LeastSpread * evidence.Bounds.Scales);
        var (means, variances) = (window.Mean, window.Variance);
        return evidence.AllLiving(i => (Abs(means[i] - mean[i].Value) <= close * spread[i])
            & (Abs(variances[i] - variance[i].Value) <= close * Square(spread[i])));
    }
}
