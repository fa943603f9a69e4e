using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>
/// The kernel that follows one start at one point through the transient and the observation, and names where it ends.
/// </summary>
internal sealed class LongRunKernel
{
    private readonly LongRunOptions options;
    private readonly Orbit orbit;
    private readonly RestCheck check;
    private readonly IStepper stepper;
    private readonly Extent extent;
    private readonly Exponents? exponents;
    private readonly Trajectory? trajectory;
    private readonly EarlyExit? exit;
    private readonly List<Leg> legs;

    public LongRunKernel(Dynamics dynamics, LongRunOptions options, bool records)
    {
        (this.options, Point) = (options with { Record = records ? options.Record : null }, new(dynamics));
        legs = Schedule.Of(options, dynamics.IsMap);
        var (measuresGrowth, names) =
            (Schedule.NeedsTangents(options), options.Measures.HasFlag(Measures.Attractor) || options.Starts > 1);
        orbit = new(Point, new(dynamics.Sweep.Initial.Select(Draw)), options, measuresGrowth || names);
        check = new(orbit);
        // A label leans on the peaks seen between slices, so its slices must not depend on early exit.
        stepper = dynamics.IsMap || options.Solver == Solver.Rk4
            ? new FixedStepper(orbit, (options.EarlyExit || names || orbit.History is not null ? 1 : 4) * EarlyExit.Slice)
            : new AdaptiveStepper(orbit, options.Solver, options.Rtol, Schedule.Span(options));
        extent = new(orbit);
        exponents = measuresGrowth ? new(orbit) : null;
        trajectory = this.options.Record is { } recording ? new(orbit, recording) : null;
        exit = options.EarlyExit ? new(orbit, check) : null;

        Run();
        Measure();
        if (names)
            Outcome = new(new(orbit, check, Rests, stepper as AdaptiveStepper), options.Starts > 1);
    }

    public Point Point { get; }

    /// <summary>For each variable whose start is a range, where in it to start, from 0 to 1.</summary>
    public List<(int Variable, Port Port)> Draws { get; } = [];
    public Port Status { get; private set; } = null!;

    /// <summary>The columns that need no more work, by name.</summary>
    public Dictionary<string, Port> Columns { get; } = [];

    /// <summary>The exponents in the order of their vectors, which is not always that of their sizes.</summary>
    public Port[] Spectrum { get; private set; } = [];
    public OutcomePorts? Outcome { get; }
    public RecordingPorts? Recorded { get; private set; }

    /// <summary>The outputs that the host keeps for every run.</summary>
    public IEnumerable<Port> Results => [Status, .. Columns.Values, .. Spectrum, .. Outcome?.All ?? []];

    private Mask Rests => exit?.Rests ?? false;

    private Real Draw(Start start, int variable)
    {
        var from = Point[start.From];
        if (start.To is null)
            return from;
        var (fraction, port) = Input();
        Draws.Add((variable, port));
        var to = Point[start.To];
        return start.Scale == Scale.Log ? from * Logarithm.Pow(to / from, fraction) : from + fraction * (to - from);
    }

    // Lanes keep to the same leg, so that they agree on its length.
    private void Run()
    {
        if (legs.Count == 1)
            Travel(0);
        if (legs.Count <= 1)
            return;
        var next = new Var(0);
        Repeat(() => (next.Value < legs.Count) & orbit.Alive & !Rests, () =>
        {
            Travel(Uniform.From(next.Value));
            next.Value += 1;
        });
    }

    private void Travel(Uniform index)
    {
        Real OfLeg(Func<Leg, double> fact) =>
            legs.DistinctBy(fact).Count() == 1 ? fact(legs[0]) : Table.OfConstants(legs.Select(fact))(index);
        Real end = OfLeg(leg => leg.End), step = OfLeg(leg => leg.Step);
        Mask watched = OfLeg(leg => leg.Watched ? 1 : 0) > 0, bare = !watched, counts = OfLeg(leg => leg.Counts ? 1 : 0) > 0;

        extent.Begin(orbit.T.Value.Is(options.Transient));
        exponents?.Begin();
        Repeat(() => (orbit.T.Value < end) & orbit.Alive & !Rests, () =>
        {
            Branch(bare, () =>
            {
                var (then, before) = (orbit.T.Value, orbit.X.Value);
                stepper.Advance(end, step, null, null);
                if (orbit.Dynamics.IsMap)
                    exit?.SkipRepeats(then, before, end);
            });
            Branch(watched, () => stepper.Advance(end, step, exponents?.Tangents, new Observers(extent, trajectory)));
            check.NoteLosses();
            // An exponent is an average over the whole observation, which stopping early would change.
            if (exponents is null)
                exit?.TryRest(stepper);
        });
        exponents?.End(watched, counts);
    }

    private void Measure()
    {
        var model = orbit.Dynamics.Model;
        orbit.Fail(model.Nonnegative & Any(orbit.X.Value.Append(orbit.Lowest.Value).Select(value => value < -options.Atol)),
            PointStatus.LeftDomain);
        orbit.Fail(orbit.IsStranded(), PointStatus.Underflow);
        Status = Output(orbit.Status.Value);
        Port Result(Real value) => Output(Select(orbit.Alive, value, double.NaN));

        var (mean, least, greatest) = extent.Finish();
        foreach (var (measure, prefix, values) in new[]
            { (Measures.Final, "final_", orbit.X.Value), (Measures.Mean, "mean_", mean), (Measures.Range, "min_", least),
                (Measures.Range, "max_", greatest) })
        {
            for (var i = 0; options.Measures.HasFlag(measure) && i < values.Count; i++)
                Columns[prefix + model.Variables[i]] = Result(values[i]);
        }
        if (exponents?.Finish() is var (all, error))
        {
            var lost = orbit.Motion.HidesJumps(options.Solver)
                | Any(Point.AtRest(orbit.Motion.Cusps, orbit.X.Value).Select(Evaluator.Holds));
            (all, error) = (all.Map(value => Select(lost, double.NaN, value)), Select(lost, double.NaN, error));
            Spectrum = options.Measures.HasFlag(Measures.Spectrum) ? [.. all.Select(Result)] : [];
            if (options.Measures.HasFlag(Measures.Lyapunov))
                (Columns["lyapunov"], Columns["lyapunov_error"]) = (Result(all.Aggregate(Max)), Result(error));
        }
        if (trajectory is not null)
            Recorded = trajectory.Finish();
    }
}
