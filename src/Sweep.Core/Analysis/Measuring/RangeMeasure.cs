using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Analysis.Solvers.Stochastic;
using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Measuring;

internal static partial class Measures
{
    public static readonly Measure Range = new RangeMeasure();
}

/// <summary>Each variable's least and greatest over the observation. A flow's are located within its steps.</summary>
internal sealed class RangeMeasure() : Measure("range", place: 3)
{
    public override bool Observes => true;

    public override IEnumerable<ColumnSpec> Columns(Model model) => ForEachVariable(model, "min_", "max_");

    public override Func<Readout> Attach(Driver driver)
    {
        var extremes = driver.Watch(() => new Extremes(driver.Orbit));
        return () => Numbers(driver.Orbit, extremes.Pairs());
    }

    private sealed class Extremes(Orbit orbit) : IObserver
    {
        private readonly StateVar least = new(orbit.Start), greatest = new(orbit.Start);

        // A map's observation is the states after the transient, so not this one.
        public void BeginLeg(Mask opensObservation)
        {
            State First(double none) => orbit.Dynamics is Map ? State.Filled(orbit.Dynamics.Size, none) : orbit.X.Value;
            least.SetWhere(opensObservation, First(double.PositiveInfinity));
            greatest.SetWhere(opensObservation, First(double.NegativeInfinity));
        }

        public void Visit(Real t, State x) => Include(x);

        // A flow has been on both sides of a jump, and a map only at the states that it visits.
        public void Fired(int index, Real t, State before, State after)
        {
            if (orbit.Dynamics is Flow)
                Include(after);
        }

        public void Cover(DenseOutput dense)
        {
            Include(dense.End);
            if (orbit.Dynamics.IsStochastic)
            {
                CoverPath(new(orbit, dense));
                return;
            }

            for (var i = 0; i < dense.End.Count; i++)
            {
                dense.EachTurn(i, extreme =>
                {
                    least[i].Value = Min(extreme, least[i].Value);
                    greatest[i].Value = Max(extreme, greatest[i].Value);
                });
            }
        }

        // An orbit that stopped early stays where it is.
        public IEnumerable<Real> Pairs()
        {
            var x = orbit.X.Value;
            var seen = orbit.T.Value > orbit.Options.Transient;
            var lows = orbit.Domain.Project(State.Select(seen, least.Value.Zip(x, Min), x));
            var highs = State.Select(seen, greatest.Value.Zip(x, Max), x);
            return lows.SelectMany((low, i) => new[] { low, highs[i] });
        }

        private void CoverPath(Bridge bridge)
        {
            foreach (var (i, variable) in orbit.Dynamics.Variables.Index())
            {
                bridge.Highest(variable, greatest[i].Value, x => greatest[i].Value = Max(x[i], greatest[i].Value));
                bridge.Highest(-variable, -least[i].Value, x => least[i].Value = Min(x[i], least[i].Value));
            }
        }

        private void Include(State x)
        {
            least.Value = least.Value.Zip(x, Min);
            greatest.Value = greatest.Value.Zip(x, Max);
        }
    }
}
