using Sweep.Expressions;

namespace Sweep.Studies.Designs;

/// <summary>
/// How a sample's axis is spread. A cut leaves the shape between its ends as it was, and piles nothing on them.
/// </summary>
internal abstract class Marginal(double from, double to)
{
    // No coordinate of a sample is nearer than this to 0 or 1.
    private const double Margin = 1.0 / (1L << 53);

    /// <summary>The share of the whole that the cut keeps.</summary>
    public virtual double Kept => 1;

    /// <summary>Bounds on every value: the ends, or where there is none, the furthest that a sample can reach.</summary>
    public double Least => double.IsFinite(from) ? from : Quantile(Margin);
    public double Greatest => double.IsFinite(to) ? to : Quantile(1 - Margin);

    /// <summary>The value below which lies the share <paramref name="u"/>, up to rounding at the ends.</summary>
    public abstract double Quantile(double u);
}

internal sealed class UniformMarginal(double from, double to, Scale scale) : Marginal(from, to)
{
    private readonly (double From, double To) ends =
        scale == Scale.Log ? (PortableMath.Log(from), PortableMath.Log(to)) : (from, to);

    public override double Quantile(double u)
    {
        var value = Math.FusedMultiplyAdd(u, ends.To - ends.From, ends.From);
        return scale == Scale.Log ? PortableMath.Exp(value) : value;
    }
}

/// <summary>On a logarithmic scale it is the lognormal, and the mean and deviation are those of the logarithm.</summary>
internal sealed class NormalMarginal : Marginal
{
    private readonly double mean, deviation, below, above;
    private readonly Scale scale;

    public NormalMarginal(double mean, double deviation, double from, double to, Scale scale)
        : base(scale == Scale.Log && from <= 0 ? double.NegativeInfinity : from, to)
    {
        (this.mean, this.deviation, this.scale) = (mean, deviation, scale);
        double Standard(double end) => ((scale == Scale.Log ? PortableMath.Log(Math.Max(end, 0)) : end) - mean) / deviation;
        var (low, high) = (Standard(from), Standard(to));
        (below, above) = (StandardNormal.Below(low), StandardNormal.Below(-high));

        // A share near 1 has lost the digits of a tail, so each side is measured from its own end.
        Kept = low > 0 ? StandardNormal.Below(-low) - above : StandardNormal.Below(high) - below;
    }

    public override double Kept { get; }

    public override double Quantile(double u)
    {
        var p = Math.FusedMultiplyAdd(u, Kept, below);
        var z = p <= 0.5 ? StandardNormal.LowerQuantile(p)
            : -StandardNormal.LowerQuantile(Math.FusedMultiplyAdd(1 - u, Kept, above));
        var value = Math.FusedMultiplyAdd(deviation, z, mean);
        return scale == Scale.Log ? PortableMath.Exp(value) : value;
    }
}

internal sealed class TriangularMarginal : Marginal
{
    private readonly double least, width, peak, below;

    public TriangularMarginal(double least, double mode, double greatest, double from, double to)
        : base(Math.Max(from, least), Math.Min(to, greatest))
    {
        (this.least, width) = (least, greatest - least);
        peak = (mode - least) / width;
        below = ShareBelow(from);
        Kept = ShareBelow(to) - below;
    }

    public override double Kept { get; }

    public override double Quantile(double u)
    {
        var p = Math.Min(Math.FusedMultiplyAdd(u, Kept, below), 1);
        return Math.FusedMultiplyAdd(width, p < peak ? Math.Sqrt(p * peak) : 1 - Math.Sqrt((1 - p) * (1 - peak)), least);
    }

    private double ShareBelow(double value) => ((value - least) / width) switch
    {
        <= 0 => 0,
        >= 1 => 1,
        var x => x < peak ? x * x / peak : 1 - (1 - x) * (1 - x) / (1 - peak),
    };
}
