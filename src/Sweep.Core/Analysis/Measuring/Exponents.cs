using Sweep.Analysis.LongRun;
using Sweep.Analysis.Solvers;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Measuring;

/// <summary>
/// Lyapunov exponents: the growth of tangent vectors over the observation, with a standard error by batch means.
/// </summary>
internal sealed class Exponents : IObserver
{
    // An exponent is never known to more digits than this from a finite run.
    private const double TightestTolerance = 1e-7;

    private readonly Orbit orbit;
    private readonly State seed;
    private readonly StateVar atStart, total;
    private readonly Var began = new(0), batches = new(0), mean = new(0), scatter = new(0);

    public Exponents(Driver driver)
    {
        orbit = driver.Orbit;
        var count = Measures.Asked(orbit.Options).OfType<ExponentMeasure>().Max(measure => measure.Vectors(orbit.Dynamics.Model));
        seed = Tangents.Generic(orbit.Tolerances.Scale, count);
        driver.Tangents = Tangents = new(orbit, seed, Math.Max(orbit.Options.Rtol, TightestTolerance));
        Tangents.Rescale();
        (atStart, total) = (new(State.Filled(count, 0)), new(State.Filled(count, 0)));
    }

    public Tangents Tangents { get; }

    public void BeginLeg(Mask opensObservation)
    {
        Tangents.Revive(seed);
        (atStart.Value, began.Value) = (Tangents.LogSizes(), orbit.T.Value);
    }

    public void EndLeg(Mask watched, Mask counts)
    {
        Tangents.ForgetPast(!watched);
        var growth = Tangents.Growth(atStart.Value, Tangents.LogSizes());
        If(counts, () =>
        {
            total.Value += growth;
            // Welford's update (1962).
            var rate = growth[0] / (orbit.T.Value - began.Value);
            var offset = rate - mean.Value;
            batches.Value += 1;
            mean.Value += offset / batches.Value;
            scatter.Value += offset * (rate - mean.Value);
        });
    }

    /// <summary>The exponents, in the order of their vectors, and the first one's error.</summary>
    public (State Exponents, Real Error) Finish()
    {
        var onCusp = Any(orbit.Point.AtRest(orbit.RightHandSide.Cusps, orbit.X.Value).Select(Holds));
        var lost = orbit.RightHandSide.HidesJumps(orbit.Options.Solver) | onCusp | Tangents.Lost.Value;
        Real UnlessLost(Real value) => Select(lost, double.NaN, value);
        var error = Sqrt(scatter.Value / (batches.Value * (batches.Value - 1)));
        return (total.Value.Map(growth => UnlessLost(growth / orbit.Options.Observe)), UnlessLost(error));
    }
}

/// <summary>A measure that reads <see cref="Exponents"/>.</summary>
internal abstract class ExponentMeasure(string key, int place) : Measure(key, place)
{
    public override bool Observes => true;
    public override bool Perturbs => true;

    /// <summary>An exponent is an average over the whole observation, which stopping early would change.</summary>
    public override bool AllowsEarlyExit => false;

    /// <summary>How many tangent vectors it needs.</summary>
    public abstract int Vectors(Model model);

    public override IEnumerable<Objection> Objections(Model model, LongRunOptions options)
    {
        if (options.Observe == 0)
        {
            yield return new("observe", "Lyapunov exponents are measured while observing, and 'observe' is 0.",
                "Give it a length, such as 1000.");
        }

        bool FollowsState(Expr argument) =>
            model.Noise!.AtMean([argument])[0].Contains(leaf => leaf.IsLeaf() && model.Variables.Contains(leaf.Name));
        if (model.Noise?.Draws.Any(draw => draw.IsCount && draw.Arguments.Any(FollowsState)) == true)
        {
            yield return new("measure", $"'{model.Name}' draws counts from its state, which have no Lyapunov exponent.",
                $"Remove '{Key}'.");
        }
    }
}
