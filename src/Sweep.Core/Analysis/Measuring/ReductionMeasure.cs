using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Studies;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Measuring;

/// <summary>
/// The reductions that a study's columns, claims and filter call for. No study names this measure, and it has no column.
/// </summary>
internal sealed class ReductionMeasure(ModelSweep sweep) : Measure("reductions", place: 0)
{
    /// <summary>In the order of its ports.</summary>
    public List<Reduction> Reductions { get; } = [.. sweep.Reductions];

    public override bool Observes => Reductions.Exists(reduction => reduction.Kind != ReductionKind.Final);

    public override IEnumerable<ColumnSpec> Columns(Model model) => [];

    public override Func<Readout> Attach(Driver driver)
    {
        var orbit = driver.Orbit;
        var quantities = Reductions.Where(reduction => reduction.Kind is not (ReductionKind.Count or ReductionKind.Final))
            .GroupBy(reduction => reduction.Of).ToDictionary(group => group.Key, group => new Quantity(
                orbit, new(orbit, group.Key), group.All(own => own.Kind is ReductionKind.Ever or ReductionKind.First)));
        var firings = Reductions.Where(reduction => reduction.Kind == ReductionKind.Count)
            .ToDictionary(reduction => reduction.Of, reduction => new Firings(orbit, (int)reduction.Of.Value));
        driver.Watch(() => new Observers([.. quantities.Values, .. firings.Values]));
        return () => Numbers(orbit, Reductions.Select(reduction => reduction.Kind switch
        {
            ReductionKind.Count => firings[reduction.Of].Count,
            ReductionKind.Final => AtTheEnd(orbit, reduction.Of),
            _ => quantities[reduction.Of].Result(reduction.Kind),
        }));
    }

    // An orbit that stopped early has not reached the end's time.
    private static Real AtTheEnd(Orbit orbit, Expr expression)
    {
        Expr end = orbit.Options.Transient + orbit.Options.Observe;
        return new Observable(orbit, expression.Substitute(leaf => leaf == Expr.Time ? end : null))
            .Value(orbit.T.Value, orbit.X.Value);
    }

    private sealed class Firings(Orbit orbit, int counted) : IObserver
    {
        private readonly Var count = new(0), beforeTurn = new(0);

        // A flow's turn may begin within the solver's error of a firing, and then hold one too many or too few.
        public bool AllowsSkips => orbit.Dynamics is Map && !IsTimed;

        public Real Count => Select(orbit.T.Value > orbit.Options.Transient, count.Value, 0);

        private bool IsTimed => orbit.Dynamics.Model.Events[counted].Trigger is not Trigger.Conditional(var condition)
            || condition.Contains(Expr.Time.Equals);

        public Mask AllowsRest(State rest) => !IsTimed;

        public void BeginLeg(Mask opensObservation) => count.SetWhere(opensObservation, 0);

        public void BeginTurn() => beforeTurn.Value = count.Value;

        public void RepeatTurn(Real times) => count.Value += times * (count.Value - beforeTurn.Value);

        public void Fired(int index, Real t, State before, State after)
        {
            if (index == counted)
                count.Value += Indicator(t > orbit.Options.Transient);
        }
    }
}
