using Sweep.Analysis.Solvers;
using Sweep.Analysis.Solvers.Stochastic;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Measuring;

/// <summary>Every reduction of one observable. Those that no column reads are removed from the kernel.</summary>
/// <param name="orbit">The orbit to watch.</param>
/// <param name="observable">What to reduce.</param>
/// <param name="untilTrue">Whether only the first time that it holds is wanted.</param>
internal sealed class Quantity(Orbit orbit, Observable observable, bool untilTrue) : IObserver
{
    // The integrals of the value, of its offset from an early value, and of that offset's square.
    private readonly StateVar sums = new(State.Filled(3, 0)), beforeTurn = new(State.Filled(3, 0));
    private readonly Var early = new(0), least = new(0), greatest = new(0), first = new(0);
    private readonly Flag undefined = new(false), lost = new(false);

    public bool AllowsSkips => !observable.UsesTime;

    private bool IsMap => orbit.Dynamics is Map;

    private LongRunOptions Options => orbit.Options;

    public Mask AllowsRest(State rest) => observable.AllowsRest(rest);

    public void BeginLeg(Mask opensObservation) => If(opensObservation, () =>
    {
        sums.Value = State.Filled(3, 0);
        (least.Value, greatest.Value, first.Value) = (double.PositiveInfinity, double.NegativeInfinity, double.PositiveInfinity);
        (undefined.Value, lost.Value) = (false, false);

        // A map's observation is the states after the transient, so not this one.
        if (IsMap)
            return;
        var value = observable.Value(orbit.T.Value, orbit.X.Value);
        early.Value = Select(IsFinite(value), value, 0);
        Include(orbit.T.Value, value);
    });

    public void BeginTurn() => beforeTurn.Value = sums.Value;

    public void RepeatTurn(Real times) => sums.Value += times * (sums.Value - beforeTurn.Value);

    public void Visit(Real t, State x)
    {
        var value = observable.Value(t, x);
        early.SetWhere(t.Is(Options.Transient + 1), value);
        sums.Value += Moments(value);
        Include(t, value);
    }

    public void Fired(int index, Real t, State before, State after)
    {
        if (IsMap)
            return;

        // The dense output may fall a rounding short of the very state that met the event's condition.
        Include(t, observable.Value(t, before));
        Include(t, observable.Value(t, after));
    }

    public void Cover(DenseOutput dense)
    {
        if (orbit.Dynamics.IsStochastic)
        {
            CoverPath(dense);
            return;
        }

        var pieces = new Pieces(orbit, observable, dense);
        var observed = dense.Start + 0.5 * dense.Length > Options.Transient;
        pieces.Each(() => observed & !lost.Value & !(untilTrue & IsFinite(first.Value)), Add);
        lost.Value |= pieces.GaveUp;
    }

    /// <summary>A reduction, once the run has ended. The first time of what never held is infinite.</summary>
    public Real Result(ReductionKind kind)
    {
        var (t, end) = (orbit.T.Value, Options.Transient + Options.Observe);
        var (last, seen) = (observable.Value(t, orbit.X.Value), t > Options.Transient);

        // An orbit that stopped early stays where it is.
        var left = end - t;
        var means = (sums.Value + State.Select(left > 0, left * Moments(last), State.Filled(3, 0)))
            .Map(sum => sum / Options.Observe);
        var opening = Math.Min(Options.Transient + (IsMap ? 1 : 0), end);
        var since = Select(Holds(last), Max(t, opening), double.PositiveInfinity);
        var earliest = Select(seen, Min(first.Value, since), since);
        Real Extreme(Real value) => Select(seen, Select(undefined.Value, double.NaN, value), last);

        return Select(seen & lost.Value, double.NaN, kind switch
        {
            ReductionKind.Mean => Select(seen, means[0], last),
            ReductionKind.Sd => Select(seen, Sqrt(Max(0, means[2] - Square(means[1]))), Select(IsFinite(last), 0, double.NaN)),
            ReductionKind.Least => Extreme(Min(least.Value, last)),
            ReductionKind.Greatest => Extreme(Max(greatest.Value, last)),
            ReductionKind.Ever => Indicator(IsFinite(earliest)),
            _ => earliest,
        });
    }

    private State Moments(Real value) => new([value, value - early.Value, Square(value - early.Value)]);

    private void Include(Real t, Real value)
    {
        (least.Value, greatest.Value) = (Min(value, least.Value), Max(value, greatest.Value));
        first.SetWhere(Holds(value), Min(t, first.Value));
        undefined.Value |= !value.Is(value);
    }

    // An sde's path is known at the ends of its steps, so its integrals are by the trapezoidal rule.
    private void CoverPath(DenseOutput dense)
    {
        Real middle = dense.Start + 0.5 * dense.Length, end = dense.Start + dense.Length;
        var (value, formula) = (observable.Value(end, dense.End), observable.Formula);
        sums.Value += 0.5 * dense.Length * (Moments(observable.Value(dense.Start, dense.Begin)) + Moments(value));
        Include(end, value);

        var bridge = new Bridge(orbit, dense);
        if (formula.IsCondition())
        {
            // A condition that has held is looked for no more.
            var bar = Select(first.Value < end, double.PositiveInfinity, 0);
            bridge.Highest(Levels.Of(formula), bar, x => Include(middle, observable.Value(end, x)));
            return;
        }
        bridge.Highest(formula, greatest.Value, x => greatest.Value = Max(observable.Value(end, x), greatest.Value));
        bridge.Highest(-formula, -least.Value, x => least.Value = Min(observable.Value(end, x), least.Value));
    }

    private void Add(Piece piece)
    {
        var fit = piece.Fit;
        sums.Value += piece.Length * State.Of(3, k => fit.Map(value => Moments(value)[k]).Mean);
        foreach (var (place, value) in GaussFit.Nodes.Zip(fit.Values))
            Include(piece.TimeAt(place), value);

        // Between the nodes a value strays from theirs by less than their range.
        If(fit.Least - fit.Range < least.Value, () => least.Value = Min(piece.ValueAt(fit.Dip().Place), least.Value));
        If(fit.Greatest + fit.Range > greatest.Value, () =>
            greatest.Value = Max(piece.ValueAt(fit.Map(value => -value).Dip().Place), greatest.Value));
    }
}
