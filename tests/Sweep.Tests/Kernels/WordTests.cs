using System.Numerics;
using Sweep.Kernels;
using Sweep.Tests.Gpu.Harness;

namespace Sweep.Tests.Kernels;

/// <summary>Whole-number arithmetic on a lane's bits, and constants read at an index that differs between lanes.</summary>
public class WordTests
{
    // As doubles these are zeros, ones, a subnormal, an infinity, and quiet and signalling NaNs.
    private static readonly ulong[] Edges =
    [
        0, 1UL << 63, 0x3FF0_0000_0000_0000, 1, 0x7FF0_0000_0000_0000, ulong.MaxValue, 0x7FF0_0000_0000_0001,
        0xFFF4_0000_FFFF_FFFF, 0x9E37_79B9_7F4A_7C15,
    ];

    public static TheoryData<Target> All => Targets.All;

    [Fact]
    public void Words_are_unsigned_integers_at_every_width() => Assert.All(Recorded.Devices, CheckWords);

    [Fact]
    public void A_gather_clamps_its_index_at_every_width() => Assert.All(Recorded.Devices, CheckGather);

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void Both_run_on_the_gpu(Target target)
    {
        using var device = target.Open();
        CheckWords(device);
        CheckGather(device);
    }

    [Fact]
    public void A_kernel_holds_one_copy_of_an_array()
    {
        double[] values = [3, 1, 4];
        var (kernel, _) = Kernel.Record(() => Control.Output(Table.Gather(values)(Table.Gather(values)(Control.Input().Value))));
        Assert.Equal(values, kernel.Constants);
    }

    private static void CheckWords(IDevice device)
    {
        List<(Func<Word, Word, Word> Recorded, Func<ulong, ulong, ulong> Expected)> cases =
        [
            ((a, b) => a + b, (a, b) => a + b),
            ((a, b) => a ^ b, (a, b) => a ^ b),
            ((a, b) => a & b, (a, b) => a & b),
            ((a, b) => a | b, (a, b) => a | b),
            (Word.MultiplyLow, (a, b) => (ulong)(uint)a * (uint)b),
            ((a, b) => (a << 13) + (b >> 32), (a, b) => (a << 13) + (b >> 32)),
            ((a, b) => a.RotateLeft(0) + b.RotateLeft(63), (a, b) => a + BitOperations.RotateLeft(b, 63)),
            ((a, _) => Word.BitsOf(((a >> 12) | Edges[2]).AsReal() - 1), (a, _) => Bits(Math.ScaleB(a >> 12, -52))),
        ];
        foreach (var edge in Edges)
        {
            cases.Add(((a, b) => (a + edge) ^ Word.MultiplyLow(edge, b), (a, b) => (a + edge) ^ ((ulong)(uint)edge * (uint)b)));
            cases.Add(((a, _) => a ^ (Word.MultiplyLow(edge, Edges[^1]) + ((Word)edge).RotateLeft(7)),
                (a, _) => a ^ ((ulong)(uint)edge * (uint)Edges[^1] + BitOperations.RotateLeft(edge, 7))));
        }
        (ulong A, ulong B, int Case)[] rows =
            [.. from a in Edges from b in Edges from i in Enumerable.Range(0, cases.Count) select (a, b, i)];
        var results = Recorded.Run(device, x =>
            {
                var chosen = new Var(0);
                foreach (var (i, one) in cases.Index())
                    chosen.SetWhere(x[2].Is(i), one.Recorded(Word.BitsOf(x[0]), Word.BitsOf(x[1])).AsReal());
                return chosen.Value;
            },
            [.. rows.Select(row => BitConverter.UInt64BitsToDouble(row.A))],
            [.. rows.Select(row => BitConverter.UInt64BitsToDouble(row.B))], [.. rows.Select(row => (double)row.Case)]);
        Assert.Equal(rows.Select(row => cases[row.Case].Expected(row.A, row.B)), results.Select(Bits));
    }

    private static void CheckGather(IDevice device)
    {
        double[] squares = [.. Enumerable.Range(0, 50).Select(i => (double)i * i)], other = [7, 1000];
        double[] indices =
            [double.NaN, double.NegativeInfinity, 1e300, .. Enumerable.Range(0, 200).Select(i => i * 37 % 61 - 5.0)];
        Assert.Equal(
            indices.Select(i => 1000 + (i > 0 ? Math.Pow(Math.Min(i, 49), 2) : 0)),
            Recorded.Run(device, x => Table.Gather(other)(9) + Table.Gather(squares)(x[0]), indices));
    }

    private static ulong Bits(double value) => BitConverter.DoubleToUInt64Bits(value);
}
