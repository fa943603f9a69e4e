using Sweep.Expressions;

namespace Sweep.Studies.Designs;

/// <summary>
/// Evenly spaced values, each the double nearest to what decimal arithmetic on the typed ends gives. They are computed
/// from their index, so an axis of any length takes no memory.
/// </summary>
internal sealed class RangeAxis : Factor
{
    private const int MostHeld = 1 << 14;

    // A logarithmic value is a product of two powers of the ratio, which costs far less than an exponential.
    private const int FineSteps = 256;

    private readonly ExtendedDouble start, step;
    private readonly ExtendedDouble[]? fine;
    private readonly double from, to;

    private RangeAxis(string name, ExtendedDouble from, ExtendedDouble to, long count, Scale scale)
    {
        (this.from, this.to, Count) = (from.Hi, to.Hi, count);
        Axes = [new(name, AxisSource.Grid, scale, Math.Min(from.Hi, to.Hi), Math.Max(from.Hi, to.Hi), count)];
        (start, var end) = scale == Scale.Log ? (ExtendedDouble.Log(from), ExtendedDouble.Log(to)) : (from, to);
        step = (end - start) / Math.Max(1, count - 1);
        if (scale == Scale.Log)
        {
            // Past this spread the ratio's powers could overflow, so each value gets its own exponential.
            fine = new ExtendedDouble[Math.Abs(step.Hi) * Math.Min(count, FineSteps) < 600 ? Math.Min(count, FineSteps) : 1];
            var ratio = ExtendedDouble.Exp(step);
            for (var i = 0; i < fine.Length; i++)
                fine[i] = i == 0 ? 1 : fine[i - 1] * ratio;
        }
    }

    public override long Count { get; }
    public override IReadOnlyList<Axis> Axes { get; }
    public override IReadOnlyList<long> Extremes => [0, Count - 1];

    public static Factor Counted(string name, double from, double to, long count, Scale scale) =>
        new RangeAxis(name, ExtendedDouble.Decimal(from), ExtendedDouble.Decimal(to), count, scale).HeldIfShort();

    /// <summary>The number of whole steps that fit, and whether the last lands on <paramref name="to"/>.</summary>
    public static (double Steps, bool Lands) Fit(double from, double to, double step)
    {
        var ratio = ((ExtendedDouble.Decimal(to) - ExtendedDouble.Decimal(from)) / ExtendedDouble.Decimal(step)).Hi;
        // A step such as 1/3 has been rounded, and must still reach its end.
        var slack = Math.Min(1e-6, 4e-16 * (Math.Abs(from) + Math.Abs(to)) / Math.Abs(step));
        return Math.Abs(ratio - Math.Round(ratio)) <= slack ? (Math.Round(ratio), true) : (Math.Floor(ratio), false);
    }

    public static Factor Stepped(string name, double from, double to, double step)
    {
        var ((steps, lands), start) = (Fit(from, to, step), ExtendedDouble.Decimal(from));
        var end = lands ? ExtendedDouble.Decimal(to) : start + ExtendedDouble.Decimal(step) * steps;
        return new RangeAxis(name, start, Math.Abs(end.Hi) < 1e-28 * Math.Abs(from) ? 0 : end, (long)steps + 1, Scale.Linear)
            .HeldIfShort();
    }

    public override void Write(int axis, long first, int count, double[] values, int at)
    {
        var written = values.AsSpan(at, count);
        if (fine is null)
        {
            // What is left of a zero after cancellation.
            var dust = 1e-28 * Math.Abs(from);
            for (var i = 0; i < count; i++)
                written[i] = (start + step * (first + i)).Hi is var value && Math.Abs(value) > dust ? value : 0;
        }
        else
        {
            for (var (i, offset) = (0, (int)(first % fine.Length)); i < count; offset = 0)
            {
                var coarse = ExtendedDouble.Exp(start + step * (first + i - offset));
                while (offset < fine.Length && i < count)
                    written[i++] = Math.Clamp((coarse * fine[offset++]).Hi, Axes[0].Least, Axes[0].Greatest);
            }
        }
        if (first + count == Count)
            written[^1] = to;
        if (first == 0)
            written[0] = from;
    }

    private Factor HeldIfShort()
    {
        if (Count > MostHeld)
            return this;
        var values = new double[Count];
        Write(0, 0, values.Length, values, 0);
        return new ListAxis(Axes[0].Name, values, Axes[0].Scale);
    }
}
