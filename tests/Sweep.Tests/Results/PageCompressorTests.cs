using System.Runtime.InteropServices;
using Sweep.Results.Writing;
using Sweep.Studies;

namespace Sweep.Tests.Results;

public class PageCompressorTests
{
    [Fact]
    public void Point_indices_decompress_with_a_standard_snappy_decoder()
    {
        var random = new Random(1);
        long[] starts = [0, 250, (1 << 24) - 9, (1L << 32) - 9, (1L << 40) - 9, (1L << 53) - 9000];
        long[] indices =
        [
            .. starts.SelectMany(start => Enumerable.Range(0, 900).Select(i => start + i / 3 * 2)),
            .. Enumerable.Range(0, 900).Select(_ => random.NextInt64(1L << random.Next(1, 54))),
        ];
        using var compressor = new PageCompressor(Compression.Snappy);
        var page = MemoryMarshal.AsBytes(indices.AsSpan());
        Assert.Equal(page.ToArray(), Snappier.Snappy.DecompressToArray(compressor.Compress(page, indices: true)));
    }
}
