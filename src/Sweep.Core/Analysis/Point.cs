using System.Runtime.CompilerServices;
using Sweep.Expressions;
using Sweep.Kernels;

namespace Sweep.Analysis;

/// <summary>The point that a lane holds while a kernel is recorded: its axes, and the expressions that they determine.</summary>
internal sealed class Point
{
    private readonly Dictionary<Expr, Estimate> parameters = [];
    private readonly Port[] axes;

    public Point(Dynamics dynamics)
    {
        Dynamics = dynamics;
        axes = new Port[dynamics.Sweep.Design.Axes.Count];
        for (var i = 0; i < axes.Length; i++)
        {
            (var value, axes[i]) = Control.Input();
            parameters[Expr.Symbol(dynamics.Sweep.Design.Axes[i].Name)] = Estimate.Typed(value);
        }
        // Recorded here, outside any block, so that every later block may use them.
        foreach (var name in dynamics.Sweep.Settings.Keys)
            Parameter(Expr.Symbol(name));
    }

    public Dynamics Dynamics { get; }

    /// <summary>The study's seed, which keys the draws of a model with noise.</summary>
    public ulong Seed { get; init; }

    /// <summary>Which of the point's runs a lane holds, from 0. Like the stream, it is a whole number below 2^53.</summary>
    public Real Replicate { get; init; } = 0;

    /// <summary>0 where all points see the same draws, and otherwise the point's index plus 1.</summary>
    public Real Stream { get; init; } = 0;

    /// <summary>
    /// Whether the derived parameters and the delays are within bounds. The reader checks them at a sample of points, which
    /// can miss some.
    /// </summary>
    public Mask InBounds =>
        Lanes.All(Dynamics.Model.Parameters.Where(parameter => Dynamics.Sweep.Settings.ContainsKey(parameter.Name))
        .Select(parameter =>
        {
            var value = Parameter(Expr.Symbol(parameter.Name));
            static Mask Clear(Estimate margin, bool open) => open ? margin.Value > 0 : margin.Value >= 0;
            return (parameter.Lower is var (low, openBelow) ? Clear(value - low, openBelow) : value.Value.Is(value.Value))
                & (parameter.Upper is var (high, openAbove) ? Clear(high - value, openAbove) : true);
        })) & Lanes.All(Values(Dynamics.Delays).Select(delay => delay >= 0));

    public Real this[Expr ofParameters] => Values([ofParameters])[0];

    /// <summary>Gives a value to a symbol of the engine's own, which expressions may then use like a parameter.</summary>
    public void Define(Expr symbol, Real value) => parameters[symbol] = Estimate.Typed(value);

    public Port AxisPort(int axis) => axes[axis];

    /// <summary>Copies axes into a batch. Row i takes the point that <paramref name="source"/> has at i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Batch batch, IReadOnlyList<double[]> values, ReadOnlySpan<int> source)
    {
        for (var axis = 0; axis < axes.Length; axis++)
        {
            var column = batch[axes[axis]];
            var from = values[axis];
            for (var row = 0; row < source.Length; row++)
                column[row] = from[source[row]];
        }
    }

    /// <summary><paramref name="other"/> gives each leaf that is not a parameter.</summary>
    public State Values(IReadOnlyList<Expr> roots, Func<Expr, Real>? other = null, Expr[]? paired = null) =>
        EvaluatorOf(roots).Values(roots, leaf => ValueOf(leaf, other), paired);

    /// <summary>The same with every quotient exact, as a condition needs.</summary>
    public State Exactly(IReadOnlyList<Expr> roots, Func<Expr, Real> other) =>
        new Evaluator().Values(roots, leaf => ValueOf(leaf, other));

    public Estimate[] Estimates(IReadOnlyList<Expr> roots, Func<Expr, Estimate>? other = null) =>
        EvaluatorOf(roots).Estimates(roots, leaf => parameters.TryGetValue(leaf, out var known) ? known : other!(leaf));

    /// <summary>The values in a state that has always held, so that delays and time do not matter.</summary>
    public State AtRest(IReadOnlyList<Expr> roots, State x) =>
        Values(roots, leaf => leaf == Expr.Time ? 0 : x[Dynamics.IndexOf(leaf)]);

    public Estimate[] AtRest(IReadOnlyList<Expr> roots, IReadOnlyList<Estimate> x) =>
        Estimates(roots, leaf => leaf == Expr.Time ? 0 : x[Dynamics.IndexOf(leaf)]);

    public State[] AtRest(Expr[][] matrix, State x) =>
        [.. AtRest([.. matrix.SelectMany(row => row)], x).Chunk(matrix.Length).Select(row => new State(row))];

    public Estimate[][] AtRest(Expr[][] matrix, IReadOnlyList<Estimate> x) =>
        [.. AtRest([.. matrix.SelectMany(row => row)], x).Chunk(matrix.Length)];

    private Real ValueOf(Expr leaf, Func<Expr, Real>? other) =>
        parameters.TryGetValue(leaf, out var known) ? known.Value : other!(leaf);

    // A jump such as floor(t / 12) must see the exact quotient.
    private Evaluator EvaluatorOf(IReadOnlyList<Expr> roots) =>
        new(Dynamics.IsSingular ? Evaluator.ZeroFactors(roots, Dynamics.IsState) : null, reciprocals: Dynamics.IsContinuous);

    private Estimate Parameter(Expr symbol) => parameters.TryGetValue(symbol, out var known)
        ? known
        : parameters[symbol] = new Evaluator().Estimates([Dynamics.Sweep.Settings[symbol.Name]], Parameter)[0];
}
