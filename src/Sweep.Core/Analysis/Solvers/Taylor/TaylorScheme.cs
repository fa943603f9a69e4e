using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers.Taylor;

/// <summary>
/// Steps by Taylor series. The last two coefficients say how long each may be. They cannot see a steep switch ahead, or that a
/// root will pass onto its other branch, so a step is kept only if its polynomial also meets the equations at its end.
/// </summary>
internal sealed class TaylorScheme(Orbit orbit, StepHook hook, StepControl control, TaylorMethod method) : IScheme
{
    // Each term of a step is about this share of the one before.
    private const double Decline = 0.14;

    // The series that failed would allow the same step again, so it is cut by this much.
    private const double Retreat = 0.25;

    // An infinite swing must not leave a step of 0.
    private const double GreatestSwing = 1000;

    private readonly Flag failed = new(false);

    public Mask BrokeDown => method.MayBreakDown & failed.Value;

    public State Opening() => method.Opening(orbit.T.Value, hook.Start);

    public IAttempt Begin(State opening, Real proposed)
    {
        var (series, swing) = method.Expand(orbit.T.Value, hook.Start, opening, proposed);
        return new SeriesAttempt(method, control, hook.Tangents, failed, orbit.T.Value, proposed, series, swing);
    }

    private sealed class SeriesAttempt(
        TaylorMethod method, StepControl control, Tangents? tangents, Flag failed, Real t, Real unit, Real[][] series,
        Real swing) : IAttempt
    {
        private readonly State weights =
            control.Weights(new(series.Select(terms => Max(Abs(terms[0]), Abs(terms[1])))), tangents);

        public Real Reach => field ??= unit * Allowed();

        public (Trial Trial, Real Error) Take(Real h, History.Reader? lookups)
        {
            var share = h * (1 / unit);
            var sums = Array.ConvertAll(series, terms => ValueAndSlope(terms, share));
            var end = new State(sums.Select(sum => sum.Value));
            var opening = method.Opening(t + h, end);

            // The first term that is left out gives a defect of its order times itself.
            var defect = State.Of(end.Count, i => unit * opening[i] - sums[i].Slope);
            Real ErrorBy(State scale) => Square(share * (1.0 / (method.Order + 1))) * (defect * scale).Dot(defect * scale);
            var trial = new Trial(Dense(h, share, end), opening, ErrorBy);

            // A stage that starts empty has its size only at the end.
            var error = new Var(ErrorBy(weights));
            Rarely(!(error.Value <= 1), () => error.Value = control.Error(trial, tangents));
            return (trial, error.Value);
        }

        public Real Next(Real h, Real error)
        {
            failed.Value = error > 1;
            return Select(failed.Value, Retreat * h, Min(Reach, Max(StepControl.MostGrowth * h, unit)));
        }

        private static (Real Value, Real Slope) ValueAndSlope(Real[] terms, Real at)
        {
            (Real value, Real slope) = (terms[^1], 0);
            for (var k = terms.Length - 2; k >= 0; k--)
                (value, slope) = (value * at + terms[k], slope * at + value);
            return (value, slope);
        }

        // Every other term of a series may vanish, so two are looked at.
        private Real Allowed()
        {
            var factor = series.Index().GroupBy(variable => variable.Item.Length - 1).Select(ofOrder =>
            {
                Real Squares(Index k) => Sum(ofOrder.Select(variable => Square(variable.Item[k] * weights[variable.Index])));
                return StepControl.Factor(Squares(^1) + Decline * Decline * Squares(^2), ofOrder.Key);
            }).Aggregate(Min);
            factor = swing.IsZero ? factor : Min(1 / Min(swing, GreatestSwing), factor);
            return method.MayBreakDown ? factor : Select(failed.Value, Min(factor, 1), factor);
        }

        private DenseOutput Dense(Real h, Real share, State end)
        {
            State OfOrder(int k) => new(series.Select(terms => k < terms.Length ? terms[k] : 0));
            var whole = new DenseOutput(t, unit, [.. Enumerable.Range(0, method.Order + 1).Select(OfOrder)], end, end);
            return whole.Until(share, end) with { Length = h };
        }
    }
}
