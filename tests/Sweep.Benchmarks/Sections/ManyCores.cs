using System.Diagnostics;
using Sweep.Analysis.Rows;
using Sweep.Pipeline;
using Sweep.Reading;

namespace Sweep.Benchmarks.Sections;

/// <summary>The pipeline on more threads than there are cores, with an analysis that only sleeps. The files are real.</summary>
internal static class ManyCores
{
    private const int Threads = 64, PointsPerThread = 1 << 15, PartPoints = 1 << 12, BlockPoints = 256;
    private const double Target = 55;

    // One point in each thread's share takes as long as 2,000 others.
    private const double PointMilliseconds = 0.5, SlowMilliseconds = 1000;

    public static void Sleeping(Bench bench)
    {
        Bench.Table("An analysis that only sleeps, slow points included", "Threads", "Points", "Seconds", "Points a second",
            "Speed", "Target");
        Seconds(bench, 1, points: BlockPoints);
        var one = Row(1, null);
        Row(Threads, one);

        double Row(int threads, double? baseline)
        {
            var points = threads * PointsPerThread;
            var seconds = bench.Repeat(() => new(Seconds(bench, threads, points), 0, "")).Seconds;
            var speed = points / seconds / baseline ?? 1;
            Bench.Row($"{threads}", $"{points:N0}", $"{seconds:F2}", $"{points / seconds:N0}", $"{speed:F1}x",
                baseline is null ? "" : bench.Target($"{Target}x", speed >= Target));
            return points / seconds;
        }
    }

    private static double Seconds(Bench bench, int threads, int points)
    {
        // The record is left empty. It makes the row groups short, so that many are finished behind each slow point.
        var study = StudyReader.Parse(
            $$"""
            model: logistic
            grid: {r: {from: 1, to: 4, count: {{points}} } }
            longrun: {measure: [final], record: {last: 1000} }
            output: {part_points: {{PartPoints}} }
            """, bench.Scratch("study.yaml"), []);
        if (Directory.Exists(bench.Results))
            Directory.Delete(bench.Results, recursive: true);
        var clock = Stopwatch.StartNew();
        var state = Runner.Run(
            study, new() { Output = bench.Results, Threads = threads }, new("cpu", "asleep", (_, _) => new Sleeper()), default);
        return state.Complete ? clock.Elapsed.TotalSeconds : throw new InvalidOperationException("The run is not complete.");
    }

    private sealed class Sleeper : IAnalysis, IPointEvaluator
    {
        public int BlockPoints => ManyCores.BlockPoints;

        public IPointEvaluator CreateEvaluator() => this;

        public void Evaluate(PointBatch points, BlockResult result, CancellationToken cancellation)
        {
            result.Clear();
            result.Points.Grow(points.Count);
            var milliseconds = 0.0;
            for (var row = 0; row < points.Count; row++)
            {
                var slow = points.Indices[row] % PointsPerThread == PointsPerThread / 2;
                milliseconds += slow ? SlowMilliseconds : PointMilliseconds;
                result.Points.Columns[0].Values[row] = points.Indices[row];
            }
            var status = result.Points["status"];
            status.Values.AsSpan(0, points.Count).Fill(status.Code("ok"));
            points.Axes[0].AsSpan(0, points.Count).CopyTo(result.Points["r"].Values);
            points.Axes[0].AsSpan(0, points.Count).CopyTo(result.Points["final_x"].Values);
            Thread.Sleep(TimeSpan.FromMilliseconds(milliseconds));
        }

        public void Dispose()
        {
        }
    }
}
