using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Models;

namespace Sweep.Analysis.Measuring;

internal static partial class Measures
{
    public static readonly Measure Mean = new MeanMeasure();
}

/// <summary>Each variable's mean over the observation: over time for a flow, and over the states of a map.</summary>
internal sealed class MeanMeasure() : Measure("mean", place: 2)
{
    public override bool Observes => true;

    public override IEnumerable<ColumnSpec> Columns(Model model) => ForEachVariable(model, "mean_");

    public override Func<Readout> Attach(Driver driver)
    {
        var integral = driver.Watch(() => new Integral(driver.Orbit));
        return () => Numbers(driver.Orbit, integral.Mean());
    }

    private sealed class Integral(Orbit orbit) : IObserver
    {
        private readonly StateVar sum = new(orbit.Start), beforeTurn = new(orbit.Start);

        public void BeginLeg(Mask opensObservation) => sum.SetWhere(opensObservation, State.Filled(orbit.Dynamics.Size, 0));

        public void BeginTurn() => beforeTurn.Value = sum.Value;

        public void RepeatTurn(Real times) => sum.Value += times * (sum.Value - beforeTurn.Value);

        public void Visit(Real t, State x) => sum.Value += x;

        public void Cover(DenseOutput dense) => sum.Value += dense.Length * dense.Mean;

        // An orbit that stopped early stays where it is for the time that is left.
        public State Mean()
        {
            var (options, x) = (orbit.Options, orbit.X.Value);
            var left = options.Transient + options.Observe - orbit.T.Value;
            var mean = sum.Value.Zip(x, (total, value) => (total + left * value) / options.Observe);
            return orbit.Domain.Project(State.Select(orbit.T.Value > options.Transient, mean, x));
        }
    }
}
