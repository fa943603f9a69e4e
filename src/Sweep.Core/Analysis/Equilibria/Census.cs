using System.Runtime.CompilerServices;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Stability;
using Sweep.Kernels;

namespace Sweep.Analysis.Equilibria;

/// <summary>The equilibria of some points, copied so that they outlast the block that found them.</summary>
internal sealed class Census
{
    // Two roots this near, relatively, are within about its square of a fold, where rounding could confuse them.
    private const double Twins = 1e-5;

    private readonly double[] records;
    private readonly int[] starts;
    private readonly bool[] applies, marginal;
    private readonly string[] names;
    private readonly EquilibriumFields fields;
    private readonly int size;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Census(EquilibriumRows found, EquilibriumKernel kernel, Vocabulary vocabulary, int points)
    {
        (fields, size) = (kernel.Fields, kernel.Point.Dynamics.Size);
        (starts, applies, marginal) = (new int[points + 1], new bool[points], new bool[points]);
        for (var point = 0; point < points; point++)
            starts[point + 1] = starts[point] + found.Records(point).Length / fields.Count;
        (records, names) = (new double[starts[points] * fields.Count], new string[starts[points]]);
        for (var point = 0; point < points; point++)
        {
            var status = (PointStatus)(int)found.Statuses[point];
            found.Records(point).CopyTo(records.AsSpan(starts[point] * fields.Count));
            applies[point] = status is not (PointStatus.TimeDependent or PointStatus.OutOfBounds);
            marginal[point] = status == PointStatus.NonIsolatedEquilibria
                || (applies[point] && (found.IsMarginal(point) || HasTwins(this[point])));
        }

        for (var k = 0; k < names.Length; k++)
            names[k] = vocabulary[(int)records[k * fields.Count + EquilibriumFields.Name]];
    }

    public int Points => applies.Length;
    public long Bytes => 8L * (records.Length + names.Length + Points);

    public Listing this[int point] => new(this, point);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasTwins(in Listing listing)
    {
        for (var k = 1; k < listing.Count; k++)
        {
            if (listing.Separation(k) < Twins)
                return true;
        }

        return false;
    }

    /// <summary>The equilibria of one point.</summary>
    internal readonly struct Listing(Census census, int point)
    {
        private readonly int first = census.starts[point];

        public int Count { get; } = census.starts[point + 1] - census.starts[point];

        /// <summary>False where the equations depend on time, or a parameter is out of its bounds.</summary>
        public bool Applies => census.applies[point];

        /// <summary>Whether the point may be on a bifurcation.</summary>
        public bool IsMarginal => census.marginal[point];

        public string Name(int k) => census.names[first + k];
        public ReadOnlySpan<double> State(int k) => census.records.AsSpan(At(k) + census.fields.Coordinates, census.size);

        /// <summary>The number of unstable eigenvalues, or NaN.</summary>
        public double Unstable(int k) => census.records[At(k) + census.fields.Unstable];

        public bool IsHyperbolic(int k) => census.records[At(k) + census.fields.Class] < (double)StabilityClass.Nonhyperbolic;

        /// <summary>The relative distance to the nearest other equilibrium. It is at most 1.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double Separation(int k)
        {
            var x = State(k);
            var nearest = 1.0;
            for (var other = 0; other < Count; other++)
            {
                var y = State(other);
                var distance = other == k ? 1.0 : 0;
                for (var i = 0; i < x.Length && distance < nearest; i++)
                    distance = double.MaxNative(distance, Math.Abs(x[i] - y[i]) / (Math.Abs(x[i]) + Math.Abs(y[i]) + Lanes.Tiny));
                nearest = double.MinNative(nearest, distance);
            }

            return nearest;
        }

        private int At(int k) => (first + k) * census.fields.Count;
    }
}
