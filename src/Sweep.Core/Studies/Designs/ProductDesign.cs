namespace Sweep.Studies.Designs;

/// <summary>Every combination of the factors' rows, the last factor varying fastest. With no factor it is one point.</summary>
internal sealed class ProductDesign : Design
{
    public const long MostPoints = 1L << 53;

    private readonly List<FactorColumn> numbers = [], texts = [];

    /// <summary>Keeps the axes that are <paramref name="wanted"/>, and the factors that have any of them.</summary>
    public ProductDesign(IEnumerable<Factor> factors, Predicate<string> wanted)
    {
        Factors = Used(factors, wanted);
        var stride = Count = Factors.Aggregate(1L, (count, factor) => checked(count * factor.Count));
        foreach (var factor in Factors)
        {
            stride /= factor.Count;
            for (var i = 0; i < factor.Axes.Count; i++)
            {
                if (wanted(factor.Axes[i].Name))
                    numbers.Add(new(factor, i, stride));
            }
            for (var i = 0; i < factor.TextColumns.Count; i++)
                texts.Add(new(factor, i, stride));
        }
        Axes = numbers.ConvertAll(column => column.Factor.Axes[column.Index]);
        TextColumns = texts.ConvertAll(column => column.Factor.TextColumns[column.Index]);
    }

    public IReadOnlyList<Factor> Factors { get; }
    public override long Count { get; }
    public override IReadOnlyList<Axis> Axes { get; }
    public override IReadOnlyList<string> TextColumns { get; }

    public static List<Factor> Used(IEnumerable<Factor> factors, Predicate<string> wanted) =>
        [.. factors.Where(factor => factor.Axes.Any(axis => wanted(axis.Name)))];

    /// <summary>The gap between the indices of points at which an axis takes consecutive values.</summary>
    public long StrideOf(int axis) => numbers[axis].Stride;

    public override void Fill(long first, int count, IReadOnlyList<double[]> axes, IReadOnlyList<string?[]> text)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(first);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(first + count, Count);
        for (var i = 0; i < numbers.Count && count > 0; i++)
        {
            Fill(numbers[i], first, count, axes[i], static (c, row, rows, values, at) =>
                c.Factor.Write(c.Index, row, rows, values, at));
        }
        for (var i = 0; i < Math.Min(texts.Count, text.Count) && count > 0; i++)
        {
            Fill(texts[i], first, count, text[i], static (c, row, rows, values, at) =>
                c.Factor.Write(c.Index, row, rows, values, at));
        }
    }

    // Writes one value for each run of equal ones, and then spreads them out from the back, in place.
    private static void Fill<T>(FactorColumn column, long first, int count, T[] values,
        Action<FactorColumn, long, int, T[], int> write)
    {
        var (period, stride) = (column.Factor.Count, column.Stride);
        var (firstRun, skipped) = Math.DivRem(first, stride);
        var runs = (int)((skipped + count - 1) / stride + 1);
        var (row, distinct) = (firstRun % period, (int)Math.Min(runs, period));
        var beforeWrap = (int)Math.Min(distinct, period - row);
        write(column, row, beforeWrap, values, 0);
        if (distinct > beforeWrap)
            write(column, 0, distinct - beforeWrap, values, beforeWrap);
        for (var done = distinct; done < runs; done *= 2)
            Array.Copy(values, 0, values, done, Math.Min(done, runs - done));
        for (int run = runs - 1, end = count; stride > 1 && run >= 0; run--)
        {
            var start = (int)Math.Max(0, run * stride - skipped);
            values.AsSpan(start, end - start).Fill(values[run]);
            end = start;
        }
    }

    private sealed record FactorColumn(Factor Factor, int Index, long Stride);
}
