using System.Runtime.CompilerServices;
using Spectre.Console;

namespace Sweep.Cli.Output;

/// <summary>Shows a run's progress on standard error: a bar in a terminal, and an occasional line in a log.</summary>
internal static class ProgressDisplay
{
    public static T While<T>(Func<Action<RunProgress>, T> work) =>
        Environment.GetEnvironmentVariable("SWEEP_PROGRESS") == "lines" ? ForProgram(work)
        : Log.IsTerminal ? WithBar(work) : WithLines(work);

    // For a program that draws its own bar.
    private static T ForProgram<T>(Func<Action<RunProgress>, T> work) =>
        work(progress => Log.Line($"progress {progress.Resumed + progress.Computed} {progress.Total} {Pace(progress)}"));

    private static T WithLines<T>(Func<Action<RunProgress>, T> work)
    {
        var (due, locating) = (5.0, false);
        return work(progress =>
        {
            if (progress.Locating && !locating)
                (due, locating) = (5.0, true);
            if (progress.Elapsed.TotalSeconds < due)
                return;
            due += Math.Min(due, 300);
            var done = progress.Resumed + progress.Computed;
            Log.Line($"{done:N0} of {progress.Total:N0} points ({Figures.Share(done, progress.Total)}), {Pace(progress)}");
        });
    }

    // Kept apart, so that a run with no terminal never loads Spectre.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static T WithBar<T>(Func<Action<RunProgress>, T> work) =>
        AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes })
            .Progress().AutoClear(true).Columns(new ProgressBarColumn(), new PercentageColumn(), new TaskDescriptionColumn())
            .Start(context =>
            {
                var bar = context.AddTask("starting", maxValue: 1);
                return work(progress =>
                {
                    bar.Value = (progress.Resumed + progress.Computed) / Math.Max(progress.Total, 1.0);
                    bar.Description = Pace(progress);
                });
            });

    private static string Pace(RunProgress progress)
    {
        if (progress.Computed == 0)
            return progress.Locating ? "locating" : "starting";
        var rate = progress.Computed / progress.Elapsed.TotalSeconds;
        return (progress.Locating ? "locating, " : "")
            + $"{Figures.Rate(rate)}, {Figures.Time((progress.Total - progress.Resumed - progress.Computed) / rate)} left";
    }
}
