namespace Sweep.Studies.Designs;

internal enum SampleMethod { Sobol, Lhs, Random, Saltelli }

/// <summary>One coordinate of points in the unit cube, as a function of their index. No value is 0 or 1.</summary>
internal interface IUnitSequence
{
    void Write(long first, Span<double> values);
}

/// <summary>An axis of a sample, and how its values are spread.</summary>
internal sealed record SampledAxis(Axis Axis, Marginal Distribution);

/// <summary>
/// Points spread over the unit cube, and taken through each axis's quantiles. An axis's values depend on the seed, the method
/// and its place among the axes.
/// </summary>
internal sealed class Sample : Factor
{
    public const long MostRows = 1L << 40;

    private readonly IUnitSequence[] sequences;
    private readonly Marginal[] distributions;

    public Sample(SampleMethod method, long rows, IReadOnlyList<SampledAxis> axes, long seed)
    {
        Count = method == SampleMethod.Saltelli ? rows * SaltelliSequence.BlockSize(axes.Count) : rows;
        Axes = [.. axes.Select(axis => axis.Axis with { Count = Count })];
        distributions = [.. axes.Select(axis => axis.Distribution)];
        sequences = [.. axes.Select((_, i) => method switch
        {
            SampleMethod.Sobol => Scrambled(i),
            SampleMethod.Saltelli => new SaltelliSequence(Scrambled(i), Scrambled(axes.Count + i), i, axes.Count),
            SampleMethod.Lhs => new LatinHypercube(rows, Key(i)),
            _ => (IUnitSequence)new Independent(Key(i)),
        })];

        ulong Key(int dimension) => KeyedRandom.Key(seed, -1 - dimension);
        Sobol Scrambled(int dimension) => new(dimension, Key(dimension));
    }

    public override long Count { get; }
    public override IReadOnlyList<Axis> Axes { get; }

    /// <summary>The most axes that a method can serve.</summary>
    public static int MostAxes(SampleMethod method) => method switch
    {
        SampleMethod.Sobol => Sobol.MostDimensions,
        SampleMethod.Saltelli => Sobol.MostDimensions / 2,
        _ => int.MaxValue,
    };

    /// <summary>The middle of one of 2^52 equal cells of (0, 1), chosen by the high bits.</summary>
    public static double Unit(ulong bits) => ((long)(bits >> 12) + 0.5) * (1.0 / (1L << 52));

    public override void Write(int axis, long first, int count, double[] values, int at)
    {
        var written = values.AsSpan(at, count);
        var (distribution, least, greatest) = (distributions[axis], Axes[axis].Least, Axes[axis].Greatest);
        sequences[axis].Write(first, written);

        // Saltelli's design repeats most of its values, and a quantile costs far more than a comparison.
        var (unit, quantile) = (double.NaN, 0.0);
        foreach (ref var value in written)
        {
            if (value != unit)
                (unit, quantile) = (value, Math.Clamp(distribution.Quantile(value), least, greatest));
            value = quantile;
        }
    }

    private sealed class Independent(ulong key) : IUnitSequence
    {
        public void Write(long first, Span<double> values)
        {
            for (var i = 0; i < values.Length; i++)
                values[i] = Unit(KeyedRandom.Bits(key, first + i));
        }
    }
}
