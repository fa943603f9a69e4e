namespace Sweep.Studies.Designs;

/// <summary>
/// One coordinate of Saltelli's design, from two independent samples A and B. Each of their rows gives a block of points: that
/// of A, then for each axis that of A with this axis from B, and last that of B.
/// </summary>
internal sealed class SaltelliSequence(IUnitSequence a, IUnitSequence b, int axis, int axes) : IUnitSequence
{
    private const int Chunk = 256;

    public static int BlockSize(int axes) => axes + 2;

    public void Write(long first, Span<double> values)
    {
        var size = BlockSize(axes);
        var (row, place) = Math.DivRem(first, size);
        Span<double> fromA = stackalloc double[Chunk], fromB = stackalloc double[Chunk];
        for (var i = 0; i < values.Length; row += Chunk)
        {
            var rows = (int)Math.Min(Chunk, (place + values.Length - i + size - 1) / size);
            a.Write(row, fromA[..rows]);
            b.Write(row, fromB[..rows]);
            for (var k = 0; k < rows; k++, place = 0)
            {
                for (; place < size && i < values.Length; place++)
                    values[i++] = place == axis + 1 || place == size - 1 ? fromB[k] : fromA[k];
            }
        }
    }
}
