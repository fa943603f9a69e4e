using System.Globalization;
using Sweep.Expressions;
using Sweep.Studies;
using Sweep.Studies.Designs;

namespace Sweep.Reading;

/// <summary>The points of a design at which its input is checked before a run: its corners, and a spread between them.</summary>
internal static class Probes
{
    private const int Corners = 64, Spread = 192;

    /// <summary>A value for each axis at each point. A small design gives all of its points.</summary>
    public static List<double[]> Of(ProductDesign design)
    {
        var extremes = design.Factors.Select(factor => factor.Extremes).ToList();
        var (points, key) = (new List<double[]>(), KeyedRandom.Key(0, 0));
        var columns = design.Axes.Select(_ => new double[1]).ToArray();
        if (design.Count <= Corners + Spread)
            return [.. Enumerable.Range(0, (int)design.Count).Select(index => At(index))];

        var corners = extremes.Aggregate(Math.Pow(2, design.Axes.Count(axis => axis.Source == AxisSource.Sample)),
            (count, rows) => count * rows.Count);
        for (var corner = 0; corner < Math.Min(corners, Corners); corner++)
        {
            var (digits, draws, index) = (corner, 0, 0L);
            for (var i = 0; i < extremes.Count; i++)
                index = index * design.Factors[i].Count + extremes[i][Choose(extremes[i].Count)];
            points.Add([.. At(index).Zip(design.Axes, (value, axis) =>
                axis.Source == AxisSource.Sample ? Inside(axis, Choose(2) == 0) : value)]);

            // Where there are too many corners, the first few go through each factor's extremes together and the rest are drawn.
            int Choose(int options)
            {
                if (corners > Corners)
                {
                    return corner < Corners / 2 ? corner % options
                        : (int)(KeyedRandom.Bits(key, (corner << 20) + draws++) % (ulong)options);
                }
                (digits, var choice) = Math.DivRem(digits, options);
                return choice;
            }
        }
        // In ascending order, which is the cheapest for a table.
        for (var i = 0; i < Spread; i++)
            points.Add(At(Math.Min(design.Count - 1, (long)((i + KeyedRandom.Uniform(0, 1, i)) / Spread * design.Count))));
        return points;

        double[] At(long index)
        {
            design.Fill(index, 1, columns, []);
            return Array.ConvertAll(columns, column => column[0]);
        }
    }

    /// <summary>An axis's least or greatest value. A sample comes close to its ends, but does not reach them.</summary>
    public static double Inside(Axis axis, bool least)
    {
        var (end, other) = least ? (axis.Least, axis.Greatest) : (axis.Greatest, axis.Least);
        var reach = Math.Min(Math.Abs(other - end), end == 0 ? double.MaxValue : Math.Abs(end));
        return axis.Source == AxisSource.Sample ? end + Math.CopySign(1e-12 * reach, other - end) : end;
    }

    /// <summary>" at a = 1, b = 2", or nothing where there are no names.</summary>
    public static string Describe(IEnumerable<(string Name, double Value)> values)
    {
        var parts = values.Take(17).Select((pair, i) => i == 16 ? "..." : $"{pair.Name} = {Short(pair.Value)}").ToList();
        return parts.Count == 0 ? "" : " at " + string.Join(", ", parts);
    }

    public static string Short(double value) => !double.IsFinite(value) ? (double.IsNaN(value) ? "undefined" : "infinite")
        : Syntax.Format(double.Parse(value.ToString("G10", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));
}
