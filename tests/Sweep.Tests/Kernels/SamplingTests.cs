using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Sweep.Kernels;
using Sweep.Kernels.Sampling;
using Sweep.Kernels.Simd;

namespace Sweep.Tests.Kernels;

public class SamplingTests
{
    private const int Draws = 400_000;

    // The known answers that the generator's authors publish with Random123: the counter, the key, and the block.
    [Theory]
    [InlineData("0 0 0 0 0 0", "6627e8d5 e169c58d bc57ac4c 9b00dbd8")]
    [InlineData("ffffffff ffffffff ffffffff ffffffff ffffffff ffffffff", "408f276d 41c83b0e a20bc7c6 6d5451fd")]
    [InlineData("243f6a88 85a308d3 13198a2e 03707344 a4093822 299f31d0", "d16cfe09 94fdcceb 5001e420 24126ea1")]
    public void Philox_gives_its_published_vectors(string given, string expected) => Assert.All(Recorded.Devices, device =>
    {
        double[][] columns =
            [.. given.Split(' ').Select(word => new[] { BitConverter.Int64BitsToDouble(Convert.ToInt64(word, 16)) })];
        var block = Enumerable.Range(0, 4).Select(k => Recorded.Run(device, x =>
        {
            var words = Array.ConvertAll(x, Word.BitsOf);
            return Philox.Block((words[4], words[5]), words[..4])[k].AsReal();
        }, columns)[0]);
        Assert.Equal(expected, string.Join(' ', block.Select(word => $"{(uint)BitConverter.DoubleToUInt64Bits(word):x8}")));
    });

    [Fact]
    public void Uniform_and_normal_numbers_fit_across_replicates_and_across_steps()
    {
        AssertFits(Sample(stream => stream.Uniforms(3, 0, 0).First), u => u);
        AssertFits(Sample(stream => stream.Uniforms(3, 0, 0).Second), u => u);
        AssertFits(Sample(stream => stream.Normals(3, 0)[0]), z => Normal.CDF(0, 1, z));
        AssertFits(Run(step => new RandomStream(5, 0, 0).Normals(step, 0)[3]), z => Normal.CDF(0, 1, z));
    }

    [Fact]
    public void A_pair_of_normal_numbers_is_the_transform_of_its_bits()
    {
        var random = new Random(3);
        ulong[] words =
            [0, ulong.MaxValue, .. Enumerable.Range(0, 2000).Select(_ => (ulong)random.NextInt64() * 2 >> random.Next(30))];
        double[] Of(Func<(Real First, Real Second), Real> which) => Recorded.Run(new SimdDevice(),
            x => which(BoxMuller.Of(Word.BitsOf(x[0]) >> 32, Word.BitsOf(x[0]))),
            [.. words.Select(BitConverter.UInt64BitsToDouble)]);

        foreach (var (word, first, second) in words.Zip(Of(pair => pair.First), Of(pair => pair.Second)))
        {
            var radius = Math.Sqrt(-2 * Math.Log(((word >> 24) + 0.5) / (1L << 40)));
            var angle = Math.Tau * (((word & 0xFFFFFF) + 0.5) / (1 << 24) - 0.5);
            Assert.Equal(radius * Math.Cos(angle), first, 1e-11 * radius);
            Assert.Equal(radius * Math.Sin(angle), second, 1e-11 * radius);
        }
    }

    // A sum of squares has a chi-square distribution only if its terms are independent.
    [Fact]
    public void Each_part_of_the_key_gives_independent_numbers() => AssertFits(Run(replicate =>
    {
        var stream = new RandomStream(5, replicate, 0);
        Real[] normals =
        [
            .. stream.Normals(0, 0), stream.Normals(1, 0)[0], stream.Normals(0, 1)[0],
            stream.Normals(1L << 32, 0)[0], new RandomStream(5, replicate, 1).Normals(0, 0)[0],
            new RandomStream(5 + (1UL << 32), replicate, 0).Normals(0, 0)[0],
            new RandomStream(5, replicate + (1L << 32), 0).Normals(0, 0)[0],
        ];
        return Lanes.Sum(normals.Select(Lanes.Square));
    }), sum => ChiSquared.CDF(10, sum));

    [Theory]
    [InlineData(0.01)]
    [InlineData(3)]
    [InlineData(9.99)]
    [InlineData(10)]
    [InlineData(47.5)]
    [InlineData(30_000)]
    public void Poisson_counts_fit(double mean) =>
        AssertFitsMass(Sample(stream => Counts.Poisson(mean, attempt => stream.Uniforms(0, 0, attempt))),
            k => Poisson.PMFLn(mean, k));

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(19, 0.5)]
    [InlineData(20, 0.5)]
    [InlineData(40, 0.97)]
    [InlineData(100, 0.75)]
    [InlineData(1_000_000, 4e-6)]
    [InlineData(1_000_000, 0.02)]
    public void Binomial_counts_fit(int trials, double p) => AssertFitsMass(
        Sample(stream => Counts.Binomial(trials, p, attempt => stream.Uniforms(0, 0, attempt))),
        k => Binomial.PMFLn(p, trials, k));

    // At these means each distribution is normal to a part in ten million, and the usual log k! would have no digit left.
    [Fact]
    public void Counts_stay_exact_at_huge_means()
    {
        AssertFits(Sample(stream => Counts.Poisson(1e15, attempt => stream.Uniforms(0, 0, attempt))),
            k => Normal.CDF(1e15, Math.Sqrt(1e15), k));
        AssertFits(Sample(stream => Counts.Binomial(4e15, 0.25, attempt => stream.Uniforms(0, 0, attempt))),
            k => Normal.CDF(1e15, Math.Sqrt(0.75e15), k));
    }

    [Fact]
    public void The_logarithm_of_a_Poisson_mass_is_accurate()
    {
        double[] counts = [.. Enumerable.Range(0, 170).Select(k => (double)k)];
        var logs = Recorded.Run(new SimdDevice(), x => PoissonMass.Log(x[0], 23.5), counts);
        Assert.All(counts, k =>
            Assert.Equal(k * Math.Log(23.5) - 23.5 - SpecialFunctions.FactorialLn((int)k), logs[(int)k], 5e-13));
    }

    [Fact]
    public void Edges_are_certain_and_arguments_beyond_them_have_no_value()
    {
        (Real, Real) Uniforms(Real attempt) => new RandomStream(1, 0, 0).Uniforms(0, 0, attempt);
        const double None = double.NaN;
        Assert.Equal([0, None, None, None],
            Recorded.Run(new SimdDevice(), x => Counts.Poisson(x[0], Uniforms), [0, -1, None, double.PositiveInfinity]));
        Assert.Equal([0, 0, 50, None, None, None], Recorded.Run(new SimdDevice(), x => Counts.Binomial(x[0], x[1], Uniforms),
            [0, 50, 50, 2.5, -1, 5], [0.5, 0, 1, 0.5, 0.5, 1.1]));
    }

    private static double[] Run(Func<Real, Real> draw) =>
        Recorded.Run(new SimdDevice(), x => draw(x[0]), [.. Enumerable.Range(0, Draws).Select(i => (double)i)]);

    private static double[] Sample(Func<RandomStream, Real> draw) => Run(replicate => draw(new(5, replicate, 0)));

    // The bins are finest in the tails.
    private static void AssertFits(double[] sample, Func<double, double> cdf)
    {
        double[] edges = [.. Enumerable.Range(-35, 71).Select(k => Normal.CDF(0, 1, k / 10.0)), 1];
        var counts = sample.CountBy(x => ~Array.BinarySearch(edges, cdf(x))).ToDictionary();
        AssertAgree([.. edges.Select((edge, k) => (counts.GetValueOrDefault(k), Draws * (edge - (k == 0 ? 0 : edges[k - 1]))))]);
    }

    private static void AssertFitsMass(double[] sample, Func<int, double> logMass)
    {
        Assert.All(sample.Distinct(), k => Assert.True(double.IsInteger(k) && double.IsFinite(logMass((int)k))));
        var counts = sample.CountBy(k => (int)k).ToDictionary();
        List<(int Seen, double Expected)> bins =
        [
            .. Enumerable.Range(0, counts.Keys.Max() + 1).Select(k => (counts.GetValueOrDefault(k), Draws * Math.Exp(logMass(k))))
                .Where(bin => bin.Item2 >= 10),
        ];
        if (Draws - bins.Sum(bin => bin.Expected) is > 1 and var rest)
            bins.Add((Draws - bins.Sum(bin => bin.Seen), rest));
        AssertAgree(bins);
    }

    private static void AssertAgree(List<(int Seen, double Expected)> bins) => Assert.InRange(
        ChiSquared.CDF(bins.Count - 1, bins.Sum(bin => Math.Pow(bin.Seen - bin.Expected, 2) / bin.Expected)), 0, 0.9999);
}
