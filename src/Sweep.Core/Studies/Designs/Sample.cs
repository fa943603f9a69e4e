using Sweep.Expressions;

namespace Sweep.Studies.Designs;

internal enum SampleMethod { Sobol, Lhs, Random }

/// <summary>One coordinate of points in the unit cube, as a function of their index. No value is 0 or 1.</summary>
internal interface IUnitSequence
{
    void Write(long first, Span<double> values);
}

/// <summary>Points spread over a box. An axis's values depend on the seed, the method and its place among the axes.</summary>
internal sealed class Sample(SampleMethod method, long rows, IReadOnlyList<Axis> axes, long seed) : Factor
{
    public const long MostRows = 1L << 40;

    private readonly IUnitSequence[] sequences =
        [.. axes.Select((_, i) => Sequence(method, rows, i, KeyedRandom.Key(seed, -1 - i)))];
    private readonly (double From, double To)[] ends = [.. axes.Select(axis =>
        axis.Scale == Scale.Log ? (PortableMath.Log(axis.Least), PortableMath.Log(axis.Greatest)) : (axis.Least, axis.Greatest))];

    public override long Count => rows;
    public override IReadOnlyList<Axis> Axes => axes;

    /// <summary>The middle of one of 2^52 equal cells of (0, 1), chosen by the high bits.</summary>
    public static double Unit(ulong bits) => ((long)(bits >> 12) + 0.5) * (1.0 / (1L << 52));

    public override void Write(int axis, long first, int count, double[] values, int at)
    {
        var written = values.AsSpan(at, count);
        var ((from, to), (_, _, scale, least, greatest, _)) = (ends[axis], axes[axis]);
        sequences[axis].Write(first, written);
        foreach (ref var value in written)
        {
            value = Math.FusedMultiplyAdd(value, to - from, from);
            value = Math.Clamp(scale == Scale.Log ? PortableMath.Exp(value) : value, least, greatest);
        }
    }

    private static IUnitSequence Sequence(SampleMethod method, long rows, int dimension, ulong key) => method switch
    {
        SampleMethod.Sobol => new Sobol(dimension, key),
        SampleMethod.Lhs => new LatinHypercube(rows, key),
        _ => new Independent(key),
    };

    private sealed class Independent(ulong key) : IUnitSequence
    {
        public void Write(long first, Span<double> values)
        {
            for (var i = 0; i < values.Length; i++)
                values[i] = Unit(KeyedRandom.Bits(key, first + i));
        }
    }
}
