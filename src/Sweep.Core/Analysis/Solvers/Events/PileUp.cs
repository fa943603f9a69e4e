using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers.Events;

/// <summary>
/// Tells when one event's firings pile up towards an instant, as a bouncing ball's do. The equations say nothing of what comes
/// after that.
/// </summary>
internal sealed class PileUp
{
    // Intervals that have shrunk this often in a row, to this share of the first of them, are taken to shrink for ever.
    private const double Shrinkings = 3, Shrunk = 1e-6;

    // An interval of this many roundings of the time is no time.
    private const double Instant = 64 * Epsilon;

    private readonly Var last = new(double.NaN), interval = new(double.NaN), widest = new(double.NaN), run = new(0);

    /// <summary>Notes a firing, and says whether they pile up.</summary>
    public Mask Note(Real t)
    {
        var since = t - last.Value;
        var shrinks = since < interval.Value;
        var instant = (since <= Instant * t) & (interval.Value <= Instant * t);
        run.Value = Select(shrinks, run.Value + 1, 0);
        widest.SetWhere(!shrinks, since);
        (last.Value, interval.Value) = (t, since);
        return instant | ((run.Value >= Shrinkings) & (since <= Shrunk * widest.Value));
    }

    public void Forget() => last.Value = double.NaN;
}
