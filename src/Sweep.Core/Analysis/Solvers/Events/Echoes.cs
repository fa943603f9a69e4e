using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers.Events;

/// <summary>
/// The times at which a dde feels its past events again. A jump returns after a delay as a jump in the rate, and after two or
/// three as a kink, so steps end there (Bellen and Zennaro 2003, chapter 4).
/// </summary>
internal sealed class Echoes
{
    // The firings that the longest echo may span, and the echoes of each that a step must end on.
    private const int Capacity = 4096, Generations = 3;
    private const int TimeField = 0, ShiftField = 1, PowerField = 2;

    // An event's time and a delay are each rounded, and so is the end of a step.
    private const double SameTime = 32 * Epsilon;

    private readonly Table firings = new(Capacity, 3);
    private readonly State delays;
    private readonly Var count = new(0), oldest = new(0), next = new(double.PositiveInfinity);

    public Echoes(Point point) => delays = point.Values(point.Dynamics.Delays);

    /// <summary>The next echo, or infinity.</summary>
    public Real Next => next.Value;

    public Mask IsFull => count.Value - oldest.Value > Capacity;

    /// <summary>Notes a firing, which a neighbouring orbit has later by <paramref name="shift"/> times two to a power.</summary>
    public void Add(Real t, Real shift, Real power)
    {
        Record(count.Value).Store(0, [t, shift, power]);
        count.Value += 1;
        next.Value = Min(next.Value, FirstAfter(t, t));
    }

    /// <summary>Whether a step that ends at this time has met an echo.</summary>
    public Mask IsMet(Real t) => next.Value <= (1 + SameTime) * t;

    /// <summary>
    /// Moves on to the echo after <paramref name="t"/>. It gives how much later a neighbouring orbit meets the jump in the rate
    /// that comes now, in units of two to the <paramref name="power"/>.
    /// </summary>
    public Real Pass(Real t, Real power)
    {
        Var index = new(oldest.Value), shift = new(0);
        next.Value = double.PositiveInfinity;
        While(() => index.Value < count.Value, () =>
        {
            var record = Record(index.Value);
            var fired = record[TimeField];
            var returns = Any(delays.Select(delay => (delay > 0) & (Abs(fired + delay - t) <= SameTime * t)));
            shift.SetWhere(returns, ScaleB(record[ShiftField], Clamp(record[PowerField] - power, -1000, 1000)));
            var echo = FirstAfter(fired, t);
            next.Value = Min(next.Value, echo);
            index.Value += 1;
            oldest.SetWhere(!IsFinite(echo), index.Value);
        });
        return shift.Value;
    }

    private Real FirstAfter(Real fired, Real t) => delays
        .SelectMany(delay => Enumerable.Range(1, Generations).Select(generation => fired + generation * delay))
        .Select(echo => Select(echo > (1 + SameTime) * t, echo, double.PositiveInfinity))
        .Aggregate(Min);

    private TableRecord Record(Real index) => firings[index - Capacity * Floor(index * (1.0 / Capacity))];
}
