using System.ComponentModel;
using System.Diagnostics;

namespace Sweep.Benchmarks;

/// <summary>A process that has run: its time from start to exit, its peak resident memory, and its standard output.</summary>
internal sealed record Timed(double Seconds, double Megabytes, string Output)
{
    public static Timed Run(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string> environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        var clock = Stopwatch.StartNew();
        using var process = Launch(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        // The kernel keeps the high-water mark, so a rare look is enough.
        var peak = 0L;
        while (!process.WaitForExit(100))
            peak = Math.Max(peak, PeakBytes(process));
        var seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0 ? new(seconds, peak / 1e6, output.Result)
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed:\n{output.Result}{errors.Result}");
    }

    public static Timed Median(IEnumerable<Timed> runs)
    {
        var sorted = runs.OrderBy(run => run.Seconds).ToList();
        return sorted[sorted.Count / 2];
    }

    private static Process Launch(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception failure)
        {
            throw new InvalidOperationException($"{start.FileName} could not be started; docs/performance.md lists what is needed.", failure);
        }
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            // It has just exited.
            return 0;
        }
    }
}
