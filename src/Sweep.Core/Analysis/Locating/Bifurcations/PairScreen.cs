using System.Runtime.CompilerServices;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Rows;
using Sweep.Kernels;

namespace Sweep.Analysis.Locating.Bifurcations;

/// <summary>One of a pair's two points: the value of the axis, and the equilibria there.</summary>
internal readonly record struct PairEnd(double At, Census.Listing Equilibria);

/// <summary>
/// Dismisses, across lanes, the pairs between which nothing happens: each equilibrium keeps its number of unstable eigenvalues,
/// and its tangents at both points lead to it and to no other.
/// </summary>
internal sealed class PairScreen(Loaded<SlopeKernel> loaded) : IDisposable
{
    // A tangent must miss by less than this share of the way to another equilibrium. Where two branches cross, it misses by all.
    private const double ShareOfSeparation = 0.25;

    // The mean of the two tangents must give this much of the move. Where a branch folds twice, most of the move is a jump.
    private const double ShareOfMove = 0.1;

    // A relative move that rounding, or a closed form's typed constants, can explain.
    private const double Still = 1e-8;

    private readonly SlopeKernel kernel = loaded.Ports;
    private readonly Batch batch = loaded.Code.CreateBatch();
    private readonly int size = loaded.Ports.State.Length;

    // An equilibrium of a pair has two rows: at the first point, and at the second.
    private int[] pairOf = [], rankOf = [];
    private double[] slopes = [];

    public void Dispose() => batch.Dispose();

    /// <summary>
    /// The pairs that must be followed, in order. <paramref name="along"/> is the axis's place in <c>along</c>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<int> Suspects(PairBatch pairs, int along, PairEnd[] firsts, PairEnd[] seconds, CancellationToken cancellation)
    {
        var (suspect, rows) = (new bool[pairs.Count], 0);
        for (var pair = 0; pair < pairs.Count; pair++)
        {
            Census.Listing first = firsts[pair].Equilibria, second = seconds[pair].Equilibria;
            if (!first.Applies || !second.Applies)
                continue;
            suspect[pair] = !AreAlike(first, second);
            for (var k = 0; !suspect[pair] && k < first.Count; k++)
            {
                if (IsOrigin(first.State(k)))
                    continue;
                Reserve(rows + 2);
                pairOf[rows] = pairOf[rows + 1] = pair;
                rankOf[rows] = rankOf[rows + 1] = k;
                rows += 2;
            }
        }

        for (var done = 0; done < rows; done += batch.Capacity)
            FindSlopes(pairs, along, firsts, seconds, done, Math.Min(batch.Capacity, rows - done), cancellation);
        for (var row = 0; row < rows; row += 2)
            suspect[pairOf[row]] |= !Continues(in firsts[pairOf[row]], in seconds[pairOf[row]], row);

        List<int> suspects = [];
        for (var pair = 0; pair < suspect.Length; pair++)
        {
            if (suspect[pair])
                suspects.Add(pair);
        }

        return suspects;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsOrigin(ReadOnlySpan<double> x)
    {
        foreach (var value in x)
        {
            if (value != 0)
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreAlike(in Census.Listing first, in Census.Listing second)
    {
        if (first.Count != second.Count)
            return false;
        for (var k = 0; k < first.Count; k++)
        {
            if (!first.Unstable(k).Equals(second.Unstable(k)))
                return false;
            ReadOnlySpan<double> x = first.State(k), y = second.State(k);
            for (var i = 0; i < x.Length; i++)
            {
                if (x[i] == 0 != (y[i] == 0))
                    return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int rows)
    {
        if (pairOf.Length >= rows)
            return;
        Array.Resize(ref pairOf, 4 * rows);
        Array.Resize(ref rankOf, 4 * rows);
        slopes = new double[4 * rows * size];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindSlopes(
        PairBatch pairs, int along, PairEnd[] firsts, PairEnd[] seconds, int from, int count, CancellationToken cancellation)
    {
        kernel.Point.Load(batch, pairs.First.Axes, pairOf.AsSpan(from, count));
        batch[kernel.Along][..count].Fill(along);
        var axis = batch[kernel.Point.AxisPort(pairs.Along.Index)];
        for (var i = 0; i < size; i++)
        {
            var column = batch[kernel.State[i]];
            for (var row = from; row < from + count; row++)
            {
                ref var end = ref (row % 2 == 0 ? firsts : seconds)[pairOf[row]];
                (axis[row - from], column[row - from]) = (end.At, end.Equilibria.State(rankOf[row])[i]);
            }
        }

        batch.Run(count, cancellation);
        for (var i = 0; i < size; i++)
        {
            var column = batch[kernel.Slopes[i]];
            for (var row = 0; row < count; row++)
                slopes[(from + row) * size + i] = column[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Continues(in PairEnd first, in PairEnd second, int row)
    {
        var (k, step) = (rankOf[row], second.At - first.At);
        ReadOnlySpan<double> x = first.Equilibria.State(k), y = second.Equilibria.State(k);
        var miss = 0.0;
        for (var i = 0; i < size; i++)
        {
            var unit = Math.Abs(x[i]) + Math.Abs(y[i]);
            if (unit == 0)
                continue;
            double move = y[i] - x[i], ahead = step * slopes[row * size + i], behind = step * slopes[(row + 1) * size + i];
            var greatest = double.MaxNative(Math.Abs(move), double.MaxNative(Math.Abs(ahead), Math.Abs(behind)));
            if (!(Math.Abs(move - 0.5 * (ahead + behind)) <= ShareOfMove * greatest + Still * unit))
                return false;
            miss = double.MaxNative(miss, double.MaxNative(Math.Abs(move - ahead), Math.Abs(move - behind)) / unit);
        }

        return miss <= ShareOfSeparation * double.MinNative(first.Equilibria.Separation(k), second.Equilibria.Separation(k));
    }
}
