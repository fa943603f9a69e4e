using Sweep.Kernels.Simd;
using Sweep.Pipeline;
using Sweep.Tests.Support;

namespace Sweep.Tests.Pipeline;

/// <summary>The disk and the memory that a run is said to need, and takes.</summary>
public class ForecastTests : FakeRuns
{
    private const string Logistic = "model: logistic\ngrid: {r: {from: 3.6, to: 4, count: 256}}\n";

    [Theory]
    [InlineData("longrun: {measure: [final]}\noutput: {tables: [], part_points: 8}", true)]
    [InlineData("longrun: {measure: [final]}\noutput: {where: r > 5, part_points: 8}", true)]
    [InlineData("longrun: {measure: [final], record: {last: 1000}}", false)]
    [InlineData("longrun: {measure: [final], observe: 1e4, record: {last: 1e4}}\noutput: {where: r > 5}", false)]
    public void The_disk_is_right_to_a_small_factor_even_if_the_points_cannot_be_sampled(string rest, bool sampled)
    {
        var study = Parse(Logistic + rest);
        using var device = new SimdDevice();
        var (backend, budget) = (Backend.On(device), TimeSpan.FromSeconds(20));
        var guess = sampled ? Forecast.Of(study, 0, backend, budget).Bytes : DiskForecast.Guess(study, 0, backend, budget);
        var files = new DirectoryInfo(Run(study, backend: backend).Directory).GetFiles("*", SearchOption.AllDirectories);

        // A filter that keeps nothing of a sample leaves a wide range open.
        var factor = rest.Contains("where") ? 100 : 2;
        Assert.InRange(guess / files.Sum(file => file.Length), 1.0 / factor, factor);
    }

    [Fact]
    public void Check_warns_of_rows_that_it_has_no_room_for_itself()
    {
        var ring = "model: {name: ring, kind: map, parameters: {r: 3.7}, equations: {'x[i = 1..30]': 'r*x[i]*(1 - x[i])'}, "
            + "initial: {'x[i = 1..30]': 0.1 + i/100}}\ngrid: {r: [3.7, 3.8, 3.9]}\n";
        Folder.Write("study.yaml", ring + "longrun: {observe: 1e6, measure: [final], record: {last: 1e6}}");
        var json = SweepProcess.RunTool(
            Folder.Path, [SweepProcess.Program, "check", "study.yaml", "--json", "--threads", "64"],
            ("DOTNET_GCHeapHardLimit", "0xC000000")).Expect(0).Json;

        // Each of the three points has a million rows of 32 doubles, 30 of which are chaotic and do not compress.
        Assert.InRange(json.GetProperty("estimated_memory_bytes").GetDouble() / (3 * 256e6), 1, 1.6);
        Assert.InRange(json.GetProperty("estimated_bytes").GetDouble() / (3 * 240e6), 0.8, 1.3);
    }

    [Fact]
    public void A_long_record_is_not_held_again_in_its_encoded_form()
    {
        var ring = "model: {name: ring, kind: map, parameters: {r: 3.7}, equations: {'x[i = 1..30]': 'r*x[i]*(1 - x[i])'}, "
            + "initial: {'x[i = 1..30]': 0.1 + i/100}}\ngrid: {r: [3.7, 3.9]}\noutput: {compression: none}\n";
        Folder.Write("study.yaml", ring + "longrun: {transient: 0, observe: 6e5, measure: [final], record: {last: 6e5}}");

        // One point's rows are 154 MB, and the heap may have 302.
        SweepProcess.RunTool(
            Folder.Path, [SweepProcess.Program, "run", "study.yaml", "--out", "out", "--threads", "1"],
            ("DOTNET_GCHeapHardLimit", "0x12000000")).Expect(0);

        var table = Tables.Of(Folder["out"], "trajectories");
        var steps = $"select point, x30, lag(x30) over (partition by point order by t) as x, 3.7 + 0.2 * point as r from {table}";
        Assert.Equal([1_199_998L], Tables.Query($"select count(*) from ({steps}) where abs(x30 - r * x * (1 - x)) < 1e-14")[0]);
    }
}
