using Sweep.Kernels;
using Sweep.Models;
using Sweep.Studies;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers.Events;

/// <summary>
/// The times of a model's timed events. It keeps no state: an event belongs to the step that passes its time, so an orbit may
/// be moved to any time and go on from there.
/// </summary>
internal sealed class Calendar(Point point, LongRunOptions options)
{
    // Times within this share of each other are one: the end of a leg and a multiple of a period differ by a few roundings.
    private const double SameTime = 16 * Epsilon;

    private ModelEvent[] Events => point.Dynamics.Events;

    /// <summary>The latest time that is still <paramref name="t"/>.</summary>
    public static Real JustAfter(Real t) => (1 + SameTime) * t;

    /// <summary>The first event after <paramref name="t"/>, or infinity.</summary>
    public Real Next(Real t) => Earliest(Events.Select(each => Next(each.Trigger, JustAfter(t))));

    /// <summary>For each event, whether its time lies after the first of these and no later than the second.</summary>
    public Mask[] Due(Real from, Real to) => [.. Events.Select(each => Next(each.Trigger, JustAfter(from)) <= JustAfter(to))];

    /// <summary>For each event, whether it fires at time 0.</summary>
    public Mask[] DueAtStart() => [.. Events.Select(each => each.Trigger switch
    {
        Trigger.Periodic(_, var first) => point[first].Is(0),
        Trigger.Listed(var times) => Any(point.Values(times).Select(time => time.Is(0))),
        _ => false,
    })];

    /// <summary>Whether no listed event is left after this time, and the periodic ones have begun.</summary>
    public Mask IsSteady(Real t) => All(Events.Select(each => each.Trigger switch
    {
        Trigger.Periodic(var every, var first) => point[first] <= JustAfter(t + point[every]),
        _ => !IsFinite(Next(each.Trigger, JustAfter(t))),
    }));

    private static Real Earliest(IEnumerable<Real> times) => times.DefaultIfEmpty(double.PositiveInfinity).Aggregate(Min);

    private Real Next(Trigger trigger, Real after)
    {
        if (trigger is Trigger.Periodic(var every, var first))
        {
            Real Time(Real turn) => Fma(turn, point[every], point[first]);
            // The times themselves decide, since the quotient is rounded.
            var nearest = Max(Round((after - point[first]) / point[every]), 0);
            return Select(Time(nearest) > after, Time(nearest), Time(nearest + 1));
        }

        // An orbit that is followed on for its label meets no listed event, so the label is that of the run itself.
        var end = JustAfter(options.Transient + options.Observe);
        return Earliest(point.Values((trigger as Trigger.Listed)?.Times ?? [])
            .Select(time => Select((time > after) & (time <= end), time, double.PositiveInfinity)));
    }
}
