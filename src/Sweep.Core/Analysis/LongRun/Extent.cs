using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// Each variable's mean, least and greatest over the observation. A flow's extremes are located within its steps.
/// </summary>
internal sealed class Extent(Orbit orbit) : IObserver
{
    private readonly StateVar sum = new(orbit.Start), least = new(orbit.Start), greatest = new(orbit.Start);

    /// <summary>Forgets what came before. A map's observation is the states after the transient, so not this one.</summary>
    public void Begin(Mask now)
    {
        var (n, isMap) = (orbit.Dynamics.Size, orbit.Dynamics.IsMap);
        sum.SetWhere(now, State.Filled(n, 0));
        least.SetWhere(now, isMap ? State.Filled(n, double.PositiveInfinity) : orbit.X.Value);
        greatest.SetWhere(now, isMap ? State.Filled(n, double.NegativeInfinity) : orbit.X.Value);
    }

    public void Visit(Real t, State x) => Include(x, x);

    public void Cover(Arc arc)
    {
        Include(arc.Length * arc.Mean, arc.End);
        for (var i = 0; i < arc.End.Count; i++)
        {
            var slope = Arc.Derivative(arc.Of(i));
            Control.If(slope[0] * Sum(slope) < 0, () =>
            {
                var extreme = Arc.Horner(arc.Of(i), Arc.Zero(slope, 2));
                (least[i].Value, greatest[i].Value) = (Min(extreme, least[i].Value), Max(extreme, greatest[i].Value));
            });
        }
    }

    /// <summary>The results, taking an orbit that stopped early to have stayed where it is.</summary>
    public (State Mean, State Least, State Greatest) Finish()
    {
        var (options, x) = (orbit.Options, orbit.X.Value);
        var seen = orbit.T.Value > options.Transient;
        var mean = sum.Value.Zip(x, (total, value) =>
            (total + (options.Transient + options.Observe - orbit.T.Value) * value) / options.Observe);
        State InDomain(State values) =>
            orbit.Dynamics is { IsMap: false, Model.Nonnegative: true } ? values.Map(value => Max(0, value)) : values;
        return (InDomain(State.Select(seen, mean, x)), InDomain(State.Select(seen, least.Value.Zip(x, Min), x)),
            State.Select(seen, greatest.Value.Zip(x, Max), x));
    }

    private void Include(State integral, State x) =>
        (sum.Value, least.Value, greatest.Value) = (sum.Value + integral, least.Value.Zip(x, Min), greatest.Value.Zip(x, Max));
}
