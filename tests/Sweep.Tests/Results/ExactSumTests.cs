using System.Numerics;
using Sweep.Results.Summaries;

namespace Sweep.Tests.Results;

public class ExactSumTests
{
    [Theory]
    [InlineData(0, 0)]
    [InlineData(-30, 30)]
    [InlineData(-1074, -1000)]
    [InlineData(990, 1023)]
    [InlineData(-1074, 1023)]
    public void The_sum_equals_whole_number_arithmetic_under_any_grouping(int lowest, int highest)
    {
        var random = new Random(lowest ^ highest);
        double[] values =
        [
            .. Enumerable.Range(0, 9001).Select(i => i % 97 == 0 ? double.NaN
                : Math.ScaleB((1 + random.NextDouble()) * (i > 5000 && i % 3 == 0 ? -1 : 1), random.Next(lowest, highest + 1))),
        ];
        var exact = values.Where(double.IsFinite).Aggregate(BigInteger.Zero, (total, value) => total + InLeastUnits(value));
        var zeros = (int)BigInteger.TrailingZeroCount(exact);
        foreach (var size in new[] { 1, 7, 64, 4099, values.Length })
        {
            var sum = new ExactSum();
            foreach (var chunk in values.Chunk(size))
                sum.Add(chunk, chunk.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max());
            Assert.Equal($"{exact >> zeros}p{zeros - 1074}", sum.ToString());
            Assert.Equal(sum.ToString(), ExactSum.Parse(sum.ToString()).ToString());
        }
    }

    [Theory]
    [InlineData(new[] { 1e100, 1, -1e100 }, 1.0 / 3)]
    [InlineData(new[] { double.MaxValue, double.MaxValue, double.MaxValue }, double.MaxValue)]
    [InlineData(new[] { 0.1, 0.1, 0.1 }, 0.1)]
    [InlineData(new[] { -1, -2, double.NaN, -4 }, -7.0 / 3)]
    [InlineData(new[] { 1, double.NegativeInfinity }, double.NegativeInfinity)]
    [InlineData(new[] { double.PositiveInfinity, double.NegativeInfinity }, double.NaN)]
    [InlineData(new[] { double.NaN }, double.NaN)]
    public void The_mean_is_rounded_once(double[] values, double mean)
    {
        var (once, repeated) = (new NumberTally(), new NumberTally());
        once.Add(values);
        repeated.Add([.. Enumerable.Repeat(values, 1001).SelectMany(copy => copy)]);
        Assert.Equal(mean, once.Mean);
        Assert.Equal(mean, repeated.Mean);
    }

    private static BigInteger InLeastUnits(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(Math.Abs(value));
        var (exponent, fraction) = ((int)(bits >> 52), bits & (1L << 52) - 1);
        return Math.Sign(value) * (exponent == 0 ? fraction : new BigInteger(fraction | 1L << 52) << exponent - 1);
    }
}
