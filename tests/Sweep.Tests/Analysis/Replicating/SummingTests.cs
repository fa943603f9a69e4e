using MathNet.Numerics.Statistics;
using Sweep.Analysis.Replicating;
using Sweep.Analysis.Rows;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Replicating;

public class SummingTests
{
    public static TheoryData<string, int> Samples => new()
    {
        { "skewed", 1 }, { "skewed", 1000 }, { "skewed", 300_000 }, { "tied", 300_000 }, { "half at 0", 300_000 },
    };

    [Theory]
    [MemberData(nameof(Samples))]
    public void Quantiles_and_moments_in_one_pass_are_those_of_the_whole_sample(string shape, int count)
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, count).Select(i => i % 7 == 6 ? double.NaN : shape switch
        {
            "skewed" => 1e8 - Math.Log(random.NextDouble()),
            "tied" => random.Next(4),
            _ => Math.Max(random.NextDouble() - 0.5, 0),
        })];
        double[] levels = [0, 1e-4, 0.05, 0.25, 0.5, 0.975, 1], whole = [.. values.Where(double.IsFinite).Order()];
        var (quantiles, moments) = (new Quantiles(levels), default(Moments));
        foreach (var bundle in values.Chunk(64))
        {
            quantiles.Add(bundle);
            moments += Moments.Of(bundle);
        }

        Assert.All(levels.Index(), level => Near(
            SortedArrayStatistics.QuantileCustom(whole, level.Item, QuantileDefinition.R7),
            quantiles.Of(level.Index, 2).Value, 1e-15, 1e-12));
        Assert.Equal(whole.Length, moments.Count);
        double[] offsets = [.. whole.Select(value => value - whole[0])];
        Near(whole[0] + offsets.Average(), moments.Mean, 1e-13);
        if (count > 1)
            Near(offsets.StandardDeviation() / Math.Sqrt(whole.Length), moments.StandardError, 1e-6);
        else
            Assert.True(double.IsNaN(moments.StandardError));
    }

    [Fact]
    public void Equal_values_have_their_own_value_for_a_mean_and_no_error()
    {
        var moments = Moments.Of([0.1, 0.1, 0.1]) + Moments.Of([double.NaN]) + Moments.Of([0.1, 0.1, 0.1, 0.1]);
        Assert.Equal((0.1, 0), (moments.Mean, moments.StandardError));
    }

    [Fact]
    public async Task A_free_thread_takes_a_piece_and_its_failure_reaches_the_owner()
    {
        var crew = new Crew(2);
        var assistant = Task.Factory.StartNew(crew.Assist, TaskCreationOptions.LongRunning);
        using var meeting = new Barrier(2);
        var owner = Environment.CurrentManagedThreadId;
        Assert.Throws<InvalidDataException>(() => crew.Share(2, _ =>
        {
            Assert.True(meeting.SignalAndWait(TimeSpan.FromSeconds(60)));
            if (Environment.CurrentManagedThreadId != owner)
                throw new InvalidDataException();
        }));
        crew.Assist();
        await assistant;
    }
}
