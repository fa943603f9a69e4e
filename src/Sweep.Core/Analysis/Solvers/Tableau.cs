using Sweep.Kernels;

namespace Sweep.Analysis.Solvers;

internal delegate State VectorField(Real t, State x);

/// <summary>
/// An explicit Runge-Kutta method. The stage after the last is the rate at the step's end, which the weights of the error
/// and of the dense output may use.
/// </summary>
/// <param name="Nodes">The time of each stage, as a fraction of the step.</param>
/// <param name="Stages">The weights of the earlier stages in each stage after the first.</param>
/// <param name="Weights">The weights of the result.</param>
internal sealed record Tableau(double[] Nodes, double[][] Stages, double[] Weights) : IAdaptiveMethod
{
    // On x' = λx the dense output of order 7 errs by an 800th of its last bump. This share holds that to a few tolerances.
    private const double LastBumpShare = 1.0 / 3000;

    public int ErrorOrder { get; init; }
    public double[] Error { get; init; } = [];

    /// <summary>A cruder estimate, which tempers the first (Hairer, Nørsett and Wanner 1993, section II.10).</summary>
    public double[]? CoarseError { get; init; }

    /// <summary>What the dense output adds to the cubic through the ends: see <see cref="DenseOutput.Hermite"/>.</summary>
    public double[][] Bumps { get; init; } = [[]];

    /// <summary>The times and weights of any further stages, which only the dense output needs.</summary>
    public (double Node, double[] Weights)[] DenseStages { get; init; } = [];

    /// <summary>How far along the negative real axis the step times an eigenvalue may lie.</summary>
    public double StabilityLimit { get; init; }

    public static Real MeanSquare(State x) => x.Dot(x) * (1.0 / x.Count);

    public Trial Step(VectorField f, Real t, State z, State rate, Real h)
    {
        List<State> k = [rate];
        // Stages of equal weight are added before they are weighed, which spares the multipliers.
        State Blend(double[] weights) => State.Of(z.Count, i => Lanes.Sum(weights.Index().GroupBy(stage => stage.Item)
            .Select(equal => equal.Key * Lanes.Sum(equal.Select(stage => k[stage.Index][i])))));

        // A lone weight goes into the step, where it costs nothing if the step is fixed.
        State Advance(double[] weights) =>
            weights.Count(weight => weight != 0) == 1 ? z + h * weights[^1] * k[^1] : z + h * Blend(weights);

        var lastStage = z;
        for (var stage = 1; stage < Nodes.Length; stage++)
        {
            lastStage = Advance(Stages[stage - 1]);
            k.Add(f(t + Nodes[stage] * h, lastStage));
        }
        var end = z + h * Weights[0] * Blend(Array.ConvertAll(Weights, weight => weight / Weights[0]));
        var after = f(t + h, end);
        k.Add(after);
        foreach (var (node, weights) in DenseStages)
            k.Add(f(t + node * h, Advance(weights)));
        return new(DenseOutput.Hermite(t, h, z, end, rate, after, [.. Bumps.Select(bump => h * Blend(bump))]), after, scale =>
            SquaredError(h, weights => MeanSquare(Blend(weights) * scale),
                () => (MeanSquare((after - k[Nodes.Length - 1]) * scale), MeanSquare((end - lastStage) * scale))));
    }

    /// <summary>From the mean square of a blend of the stages, and of how the last two differ in rate and in state.</summary>
    public Real SquaredError(Real h, Func<double[], Real> ofBlend, Func<(Real Rate, Real State)> ofLastTwo)
    {
        var fine = ofBlend(Error);
        if (CoarseError is null)
            return h * h * fine;
        // Tempering holds only for short steps. The last two stages, at one time, give the step times the fastest rate.
        var (rate, state) = ofLastTwo();
        var nearsLimit = h * h * rate > 0.5 * StabilityLimit * StabilityLimit * state;
        var tempered = fine * (fine / (fine + 0.01 * ofBlend(CoarseError) + Lanes.Tiny));
        var atEnd = Lanes.Select(nearsLimit, fine, tempered);
        if (DenseStages.Length == 0)
            return h * h * atEnd;

        // Near that limit the dense output errs a hundred times as much as the end does. Its last term shows by how much, and
        // is one power of the step short of the error's order.
        var reach = Lanes.Min(h * h * rate / (0.25 * StabilityLimit * StabilityLimit * state + Lanes.Tiny), 1);
        return h * h * (atEnd + LastBumpShare * LastBumpShare * reach * ofBlend(Bumps[^1]));
    }
}
