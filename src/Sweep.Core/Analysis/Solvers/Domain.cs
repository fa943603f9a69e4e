using Sweep.Analysis.Rows;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>The rules that keep an orbit among the states that its model allows. A real model has none.</summary>
internal class Domain
{
    /// <summary>Whether <see cref="CutOff"/> does anything.</summary>
    public virtual bool Cuts => false;

    public static Domain Of(Orbit orbit) => !orbit.Dynamics.Model.Nonnegative ? new Domain()
        : orbit.Dynamics is Map ? new NonnegativeMap(orbit)
        : orbit.Dynamics.IsStochastic ? new NonnegativePath(orbit) : new NonnegativeFlow(orbit);

    public virtual Mask Contains(State x) => true;

    /// <summary>Whether a state is the one in which nothing is left.</summary>
    public virtual Mask IsEmpty(State x) => false;

    /// <summary>A state to report, without the error of interpolation that took it outside.</summary>
    public virtual State Project(State x) => x;

    /// <summary>A state to go on from. What a solver's error took outside is added to <paramref name="cut"/>.</summary>
    public virtual State CutOff(State x, StateVar cut) => x;

    /// <summary>Sees each state that a map steps from.</summary>
    public virtual void Note(State x)
    {
    }

    /// <summary>Fails an orbit whose equations have left the domain, given what was cut off in the last few steps.</summary>
    public virtual void Check(State cut)
    {
    }

    /// <summary>Fails an orbit that has ended outside.</summary>
    public virtual void CheckEnd()
    {
    }

    private abstract class Nonnegative(Orbit orbit) : Domain
    {
        protected Orbit Orbit => orbit;

        public override Mask Contains(State x) => All(x.Select(value => value >= 0));

        public override Mask IsEmpty(State x) => All(x.Select(value => value.Is(0)));

        public override void CheckEnd() => FailBelowZero(orbit.X.Value);

        protected void FailBelowZero(State x) =>
            orbit.Fail(Any((x + orbit.Tolerances.Absolute).Select(value => value < 0)), PointStatus.LeftDomain);
    }

    // A map has no solver to blame, so nothing is cut off. It goes on below 0, and may yet overflow.
    private sealed class NonnegativeMap(Orbit orbit) : Nonnegative(orbit)
    {
        private const int FewVariables = 2;

        private readonly StateVar lowest = new(State.Filled(orbit.Dynamics.Size, 0));

        public override void Note(State x)
        {
            var subtracts = Orbit.RightHandSide.Subtracts;
            int[] watched = [.. Enumerable.Range(0, x.Count).Where(i => subtracts[i])];
            // A least value for each of many variables would crowd the registers.
            Rarely(watched.Length <= FewVariables ? true : Least([.. watched.Select(i => x[i])]) < 0, () =>
            {
                foreach (var i in watched)
                    lowest[i].Value = Min(x[i], lowest[i].Value);
            });
        }

        public override void CheckEnd() => FailBelowZero(Orbit.X.Value.Zip(lowest.Value, Min));

        private static Real Least(Real[] values) =>
            values is [var only] ? only : Min(Least(values[..(values.Length / 2)]), Least(values[(values.Length / 2)..]));
    }

    // Any step of an sde may overshoot 0, by an amount that no tolerance bounds. Its stepper puts it back there.
    private sealed class NonnegativePath(Orbit orbit) : Nonnegative(orbit)
    {
        public override State Project(State x) => x.Map(value => Max(0, value));
    }

    private sealed class NonnegativeFlow(Orbit orbit) : Nonnegative(orbit)
    {
        // A solver's error over a stretch of steps stays within this many tolerances.
        private const double Tolerances = 100;

        // A fixed step has no tolerance, and errs by at least this share of a variable's peak.
        private const double LeastError = 1e-6;

        // So many times the allowance is no error of a solver, wherever the equations point.
        private const double Flagrant = 1000;

        // What has been cut off each variable since it came to 0.
        private readonly StateVar deficit = new(State.Filled(orbit.Dynamics.Size, 0));

        public override bool Cuts => true;

        public override State Project(State x) => x.Map(value => Max(0, value));

        public override State CutOff(State x, StateVar cut)
        {
            cut.Value += x.Map(value => Min(0, value));
            return x.Map(value => Select(value <= 0, 0, value));
        }

        public override void Check(State cut)
        {
            var (options, x) = (Orbit.Options, Orbit.X.Value);
            var relative = Math.Max(Tolerances * options.Rtol, LeastError);
            var allowed = (Tolerances * Orbit.Tolerances.Absolute + relative * Orbit.Peak.Value).Map(error => error + Tiny);
            // Steps along the edge can be so short that no one stretch of them cuts off much.
            var lost = deficit.Value - cut;
            deficit.Value = lost.Zip(x, (total, value) => Select(value.Is(0), total, 0));
            var excess = lost / allowed;
            If(Any(excess.Select(value => value > 1)), () =>
            {
                var onEdge = x.Zip(excess, (value, over) => Select(over > 1, 0, value));
                var rate = Orbit.Field(Orbit.History?.Read(0, null))(Orbit.T.Value, onEdge);
                var pointsOut = Any(excess.Select((over, i) => (over > 1) & (rate[i] < 0)));
                var flagrant = Any(cut.Select((amount, i) => amount < -Flagrant * allowed[i]));
                Orbit.Fail(pointsOut | flagrant, PointStatus.LeftDomain);
            });
        }
    }
}
