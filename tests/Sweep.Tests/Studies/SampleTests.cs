using Sweep.Studies;
using Sweep.Studies.Designs;

namespace Sweep.Tests.Studies;

public class SampleTests
{
    // From scipy.stats.qmc.Sobol(1024, scramble=False), in units of 2^-15.
    [Theory]
    [InlineData(0, 5, 28672)]
    [InlineData(1, 5, 28672)]
    [InlineData(2, 1000, 16992)]
    [InlineData(7, 1000, 29472)]
    [InlineData(63, 12345, 15258)]
    [InlineData(64, 32767, 11465)]
    [InlineData(500, 20001, 31769)]
    [InlineData(1023, 30000, 11171)]
    public void The_plain_sobol_sequence_is_scipys(int dimension, int index, int expected)
    {
        var values = new double[4];
        new Sobol(dimension, key: null).Write(index - 3, values);
        Assert.Equal(expected / 32768.0, values[3], 1e-15);
    }

    [Theory]
    [InlineData("sobol", 1024)]
    [InlineData("lhs", 1024)]
    [InlineData("lhs", 1000)]
    [InlineData("lhs", 3)]
    [InlineData("lhs", 1)]
    public void Each_stratum_of_each_axis_holds_one_point(string method, int count) =>
        Assert.All(Cube(method, count, 70).Points(), axis =>
            Assert.Equal(Enumerable.Range(0, count), axis.Select(value => (int)(value * count)).Order()));

    [Fact]
    public void The_first_two_sobol_axes_put_one_point_in_every_dyadic_box()
    {
        var axes = Cube("sobol", 1024, 2).Points();
        for (var columns = 1; columns <= 1024; columns *= 2)
        {
            Assert.Equal(1024, axes[0].Zip(axes[1], (x, y) => ((int)(x * columns), (int)(y * 1024 / columns))).Distinct()
                .Count());
        }
    }

    [Theory]
    [InlineData("sobol")]
    [InlineData("lhs")]
    [InlineData("random")]
    public void Pairs_of_axes_and_of_neighbours_fill_the_square(string method)
    {
        var axes = Cube(method, 20_000, 4).Points();
        List<(double[], double[])> pairs = [(axes[0], axes[1]), (axes[1], axes[3]), (axes[2], axes[3])];
        if (method != "sobol")
            pairs.Add((axes[0], [.. axes[0][1..], axes[0][0]]));
        foreach (var (xs, ys) in pairs)
        {
            var cells = xs.Zip(ys, (x, y) => (int)(10 * x) * 10 + (int)(10 * y)).CountBy(cell => cell).ToList();
            Assert.Equal(100, cells.Count);
            // The 99.99th percentile of chi-squared with 99 degrees of freedom is 160.
            Assert.InRange(cells.Sum(cell => Math.Pow(cell.Value - 200, 2) / 200), 0, 160);
        }
    }

    [Theory]
    [InlineData("sobol")]
    [InlineData("lhs")]
    [InlineData("random")]
    public void A_point_depends_on_the_seed_and_its_index_alone(string method)
    {
        const long First = 4_294_967_290;
        var block = Cube(method, 1e10, 2).Points(First, 20)[1];
        var again = Cube(method, 1e10, 2);
        Assert.Equal(block, Enumerable.Range(0, 20).Select(i => again.Points(First + i, 1)[1][0]));
        Assert.Empty(block.Intersect(Cube(method, 1e10, 2, seed: 8).Points(First, 20)[1]));
    }

    [Fact]
    public void A_log_sample_is_even_in_decades_and_repeats_at_each_grid_value()
    {
        var axes = StudyText.FirstSweep("""
            model: semelparous
            grid: {sx1: [0.1, 0.2]}
            sample: {count: 64, over: {fy2: {from: 1, to: 1e4, scale: log}}}
            """).Design.Points();
        Assert.Equal([.. Enumerable.Repeat(0.1, 64), .. Enumerable.Repeat(0.2, 64)], axes[0]);
        Assert.Equal(axes[1][..64], axes[1][64..]);
        Assert.Equal([16, 16, 16, 16], axes[1][..64].CountBy(value => (int)Math.Log10(value)).Select(decade => decade.Value));
    }

    [Fact]
    public void A_sample_may_end_on_an_open_bound() => Assert.All(
        StudyText.FirstSweep("model: hutchinson\nsample: {count: 1024, over: {K: {from: 0, to: 1}}}").Design.Points()[0],
        value => Assert.True(value > 0));

    [Fact]
    public void A_stream_is_splitmix64()
    {
        // The generator's published first outputs from the state 0.
        Assert.Equal([0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4], new[] { KeyedRandom.Bits(0, 0), KeyedRandom.Bits(0, 1) });
        var draws = (from seed in Enumerable.Range(0, 20)
                     from stream in Enumerable.Range(0, 20)
                     from index in Enumerable.Range(0, 20)
                     select KeyedRandom.Uniform(seed, stream, index)).ToHashSet();
        Assert.Equal(8000, draws.Count);
        Assert.Equal(0.5, draws.Average(), 4 / Math.Sqrt(12 * 8000));
    }

    private static Design Cube(string method, double count, int axes, int seed = 7)
    {
        var names = Enumerable.Range(0, axes).Select(i => $"p{i}").ToList();
        return StudyText.FirstSweep($$"""
            model: {kind: map, parameters: { {{string.Join(", ", names.Select(name => name + ": 1"))}} }, equations: {x: x/2} }
            seed: {{seed}}
            sample:
              method: {{method}}
              count: {{count}}
              over: { {{string.Join(", ", names.Select(name => name + ": {from: 0, to: 1}"))}} }
            """).Design;
    }
}
