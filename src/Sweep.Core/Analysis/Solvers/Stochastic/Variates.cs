using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Sampling;
using Sweep.Models;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers.Stochastic;

/// <summary>The random numbers of one run: a map's draws, or the increments of an sde's Wiener processes.</summary>
internal sealed class Variates
{
    // Each kind of number takes its blocks of the generator from a range of its own.
    private const int OfNormals = 0, OfUniforms = 1 << 20, OfCounts = 2 << 20, OfBridges = 3 << 20;

    private readonly Point point;
    private readonly Noise noise;
    private readonly RandomStream stream;
    private readonly List<Expr> normals, uniforms;
    private readonly List<Draw> counts;

    // Normal numbers come in blocks, and one that a step does not use up serves the next steps too.
    private readonly StateVar kept = new(State.Filled(RandomStream.NormalsInBlock, 0));
    private readonly Var keptTurn = new(-1);

    public Variates(Point point, Noise noise)
    {
        (this.point, this.noise, stream) = (point, noise, new(point.Seed, point.Replicate, point.Stream));
        List<Expr> Of(params Distribution[] kinds) =>
            [.. noise.Draws.Where(draw => kinds.Contains(draw.Distribution)).Select(draw => draw.Symbol)];

        var shaken = point.Dynamics.Variables.Zip(noise.Diffusion).Where(pair => !pair.Second.IsZero);
        normals = [.. Of(Distribution.Normal, Distribution.Lognormal), .. shaken.Select(pair => Wiener(pair.First))];
        (uniforms, counts) = (Of(Distribution.Uniform), [.. noise.Draws.Where(draw => draw.IsCount)]);
    }

    /// <summary>The steps that an sde has taken. A map's time counts its own.</summary>
    public Var Steps { get; } = new(0);

    /// <summary>The symbol for the standard normal number behind a variable's Wiener increment.</summary>
    public static Expr Wiener(Expr variable) => Draw.SymbolOf(variable.Name);

    /// <summary>
    /// The value of each <see cref="Draw.Standardised"/> symbol in the step that starts from this time and state. An observer
    /// that asks for them gets the very numbers that the step uses.
    /// </summary>
    public Func<Expr, Real> At(Real t, State x)
    {
        var (step, known) = (point.Dynamics.IsStochastic ? Steps.Value : t, new Dictionary<Expr, Real>());
        Real Leaf(Expr leaf) => leaf == Expr.Time ? t
            : !Draw.IsDrawn(leaf) ? x[point.Dynamics.IndexOf(leaf)]
            : known.TryGetValue(leaf, out var value) ? value : known[leaf] = Make(leaf, step, Leaf);
        return Leaf;
    }

    /// <summary>A uniform number for what the path did within an sde's present step.</summary>
    public Real WithinStep() => stream.Uniforms(Steps.Value, OfBridges, 0).First;

    private static Real Either((Real First, Real Second) pair, int index) => index % 2 == 0 ? pair.First : pair.Second;

    private Real Make(Expr symbol, Real step, Func<Expr, Real> leaves)
    {
        if (normals.IndexOf(symbol) is >= 0 and var normal)
            return Normal(step, normal);
        if (uniforms.IndexOf(symbol) is >= 0 and var uniform)
            return Either(stream.Uniforms(step, OfUniforms + uniform / 2, 0), uniform);

        var index = counts.FindIndex(draw => draw.Symbol == symbol);
        var arguments = point.Exactly(noise.Standardised(counts[index].Arguments), leaves);
        (Real, Real) Attempt(Real attempt) => stream.Uniforms(step, OfCounts + index, attempt);
        return counts[index].Distribution == Distribution.Poisson ? Counts.Poisson(arguments[0], Attempt)
            : Counts.Binomial(arguments[0], arguments[1], Attempt);
    }

    private Real Normal(Real step, int index)
    {
        var (block, place) = Math.DivRem(index, RandomStream.NormalsInBlock);
        var wanted = normals.Count - block * RandomStream.NormalsInBlock;
        var steps = RandomStream.NormalsInBlock / wanted;
        if (steps < 2)
            return stream.Normals(step, OfNormals + block)[place];

        var turn = Floor(1.0 / steps * step);
        If(!turn.Is(keptTurn.Value), () => (kept.Value, keptTurn.Value) = (stream.Normals(turn, OfNormals + block), turn));
        var phase = step - steps * turn;
        return Enumerable.Range(1, steps - 1)
            .Aggregate(kept[place].Value, (value, k) => Select(phase.Is(k), kept[k * wanted + place].Value, value));
    }
}
