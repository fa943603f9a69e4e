using System.Runtime.CompilerServices;
using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Results.Writing;

/// <summary>Joins blocks into one row group, for one thread. How the rows were cut into blocks changes no byte.</summary>
internal sealed class RowGroupEncoder(Compression compression) : IDisposable
{
    // A little over the size that groups are cut to, so that only a point with very many rows passes it.
    private const int MostBuffered = 20 << 20;

    private readonly ColumnEncoder encoder = new(compression);
    private readonly RowColumn joined = new(new("", ColumnType.Real));

    /// <summary>With a <paramref name="scratch"/> file, the bytes of a very large group go there as they are made.</summary>
    public void Encode(
        TableSchema schema, int model, IReadOnlyList<RowBlock> blocks, EncodedRows output, ScratchFile? scratch = null)
    {
        output.Reset(blocks.Sum(block => block.Count), schema.Columns.Count);
        joined.Reserve(output.Rows);
        var values = joined.Values.AsSpan(0, output.Rows);
        for (var column = 0; column < output.Chunks.Length; column++)
        {
            joined.ForgetLabels();
            if (schema.Source(model, column) is >= 0 and var source)
                Join(blocks, source, values);
            else
                values.Fill(double.NaN);
            output.Chunks[column] = encoder.Encode(schema.Columns[column].Type, values, joined.Labels, output.Bytes);
            if (scratch is not null && output.Bytes.Length > MostBuffered)
                output.SetAside(scratch);
        }
    }

    public void Dispose() => encoder.Dispose();

    private void Join(IReadOnlyList<RowBlock> blocks, int source, Span<double> values)
    {
        foreach (var block in blocks)
        {
            var column = block.Columns[source];
            var (codes, same) = (new double[column.Labels.Count], true);
            for (var code = 0; code < codes.Length; code++)
                same &= (codes[code] = joined.Code(column.Labels[code])) == code;
            if (same)
                column.Values.AsSpan(0, block.Count).CopyTo(values);
            else
                Recode(column.Values.AsSpan(0, block.Count), codes, values);
            values = values[block.Count..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Recode(ReadOnlySpan<double> from, double[] codes, Span<double> to)
    {
        for (var i = 0; i < from.Length; i++)
            to[i] = double.IsNaN(from[i]) ? double.NaN : codes[double.ConvertToIntegerNative<int>(from[i])];
    }
}
