using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Analysis.Locating;

/// <summary>A stretch of an axis, whose ends may be in either order.</summary>
internal readonly record struct Stretch(double From, double To, Scale Scale)
{
    public double Middle => From == To ? From : Scale == Scale.Log ? Math.Sqrt(From) * Math.Sqrt(To) : From / 2 + To / 2;
    public double Width => Math.Abs(To - From);
    public bool CanHalve => Middle > Math.Min(From, To) && Middle < Math.Max(From, To);
    public Stretch FirstHalf => this with { To = Middle };
    public Stretch SecondHalf => this with { From = Middle };
}

/// <summary>
/// A search along one axis that halves stretches of it. It is written as if alone, and <see cref="Probe.Narrow"/> evaluates what
/// many such searches ask for together.
/// </summary>
/// <param name="row">Its point in the batch, which gives the other axes.</param>
/// <param name="subject">Which of a point's readings it follows.</param>
internal abstract class Narrowing(int row, int subject)
{
    /// <summary>These leave 6e-14 of a step, which is beyond the accuracy of all but a formula.</summary>
    protected const int MostHalvings = 44;

    /// <summary>These leave 8e-6 of a step: what lies closer than that to a point is taken to be at the point.</summary>
    protected const int CloseHalvings = 17;

    public int Row => row;
    public int Subject => subject;

    /// <summary>By value of the axis. It may hold more than was asked for, which must make no difference.</summary>
    public Dictionary<double, PointValue> Known { get; } = [];

    /// <summary>Yields the stretches at whose middles it needs readings, and goes on once they are <see cref="Known"/>.</summary>
    public abstract IEnumerable<Stretch[]> Steps();
}
