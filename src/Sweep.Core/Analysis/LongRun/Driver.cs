using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Analysis.Solvers.Stochastic;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Control;

namespace Sweep.Analysis.LongRun;

/// <summary>Takes an orbit through the legs of its run. It knows no particular measure or method.</summary>
internal sealed class Driver
{
    // The steps between looks at an orbit of fixed steps. Most short periods divide it.
    private const int Slice = 240;

    private readonly List<IObserver> observers = [];
    private readonly EarlyExit? exit;
    private CycleExit? cycleExit;

    /// <summary>Short slices suit an orbit whose peaks matter, since those are noted between slices.</summary>
    public Driver(Orbit orbit, bool shortSlices)
    {
        var options = orbit.Options;
        (Orbit, RestCheck) = (orbit, new(orbit));

        // An orbit with noise never settles.
        var settles = options.EarlyExit && orbit.Noise is null;
        var slice = (shortSlices || settles || orbit.History is not null ? 1 : 4) * Slice;
        Stepper = orbit.Dynamics is Map ? new MapStepper(orbit, slice, skipsRepeats: settles) { KeepsTogether = true }
            : orbit.Dynamics.IsStochastic ? new MilsteinStepper(orbit, slice) { KeepsTogether = true }
            : options.Solver == Solver.Rk4 ? new Rk4Stepper(orbit, slice) { KeepsTogether = true }
            : new AdaptiveStepper(orbit, options.Solver, options.Rtol, Legs.Span(options));
        exit = settles ? new(orbit, RestCheck) : null;
    }

    public Orbit Orbit { get; }
    public RestCheck RestCheck { get; }
    public IStepper Stepper { get; }

    /// <summary>The tangent vectors to carry through the watched legs.</summary>
    public Tangents? Tangents { get; set; }

    /// <summary>The orbit's attractor, for which it is followed on when this is first read.</summary>
    public AttractorProbe Probe => field ??= new(this);

    /// <summary>Whether the orbit stopped early, at a stable equilibrium.</summary>
    public Mask Rests => exit?.Rests ?? false;

    private Mask Going => Orbit.Alive & !Rests;

    /// <summary>Adds an observer, or gives the one of its type that was added before.</summary>
    public T Watch<T>(Func<T> create) where T : IObserver
    {
        if (!observers.OfType<T>().Any())
            observers.Add(create());
        return observers.OfType<T>().First();
    }

    /// <summary>Runs the legs. Lanes keep to the same one, so that they agree on its length.</summary>
    public void Run(List<Leg> legs, bool mayStopEarly)
    {
        var skips = mayStopEarly && exit is not null && observers.TrueForAll(observer => observer.AllowsSkips);
        if (skips && Stepper is AdaptiveStepper adaptive && CycleExit.Serves(Orbit))
            cycleExit = new(Orbit, adaptive, RestCheck);
        if (legs.Count == 1)
        {
            Travel(legs, 0, mayStopEarly);
        }
        else if (legs.Count > 1)
        {
            var next = new Var(0);
            Repeat(() => (next.Value < legs.Count) & Going, () =>
            {
                Travel(legs, Uniform.From(next.Value), mayStopEarly);
                next.Value += 1;
            });
        }
        Orbit.Domain.CheckEnd();
        Orbit.Fail(Orbit.IsStranded(), PointStatus.Underflow);
        if (Stepper is MapStepper && Orbit.Noise is null)
            Orbit.Fail(RestCheck.IsOnRepeller(Stepper), PointStatus.OnRepeller);
    }

    private void Travel(List<Leg> legs, Uniform index, bool mayStopEarly)
    {
        Real OfLeg(Func<Leg, double> fact) =>
            legs.DistinctBy(fact).Count() == 1 ? fact(legs[0]) : Table.OfConstants(legs.Select(fact))(index);
        var end = OfLeg(leg => leg.End);
        var step = OfLeg(leg => leg.Step);
        var watched = OfLeg(leg => leg.Watched ? 1 : 0) > 0;
        var bare = !watched;
        var counts = OfLeg(leg => leg.Counts ? 1 : 0) > 0;

        var observer = new Observers([.. observers]);
        observer.BeginLeg(Orbit.T.Value.Is(Orbit.Options.Transient));
        Repeat(() => (Orbit.T.Value < end) & Going, () =>
        {
            var stop = cycleExit?.Stop(end) ?? end;
            Branch(bare, () => Stepper.Advance(stop, step, new(Orbit)));
            var lost = Stepper is AdaptiveStepper ? Tangents?.Lost.Value ?? false : false;
            Branch(watched & !lost, () => Stepper.Advance(stop, step, new(Orbit, Tangents, observer)));
            Branch(watched & lost, () => Stepper.Advance(stop, step, new(Orbit, null, observer)));
            RestCheck.NoteLosses();
            if (mayStopEarly)
                exit?.TryRest(Stepper, observer);
            cycleExit?.Look(Going);
            cycleExit?.TrySkip(end, observer);
        });
        observer.EndLeg(watched, counts);
    }
}
