using System.CommandLine;
using System.Text.Json;
using Sweep.Cli.Output;
using Sweep.Pipeline;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Cli.Commands;

internal static class CheckCommand
{
    private const int ColumnsShown = 60;

    public static Command Create()
    {
        var command = new Command("check", "Validate a study, and estimate its time, disk and memory from a sample.")
        {
            Flags.Study, Flags.Set, Flags.Threads, DeviceChoice.Option, Flags.Json,
        };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        var study = StudyInput.Read(parsed);
        var plan = Runner.Plan(study, new(parsed.GetRequiredValue(Flags.Study)));
        using var device = DeviceChoice.Open(parsed);
        var budget = TimeSpan.FromSeconds(Math.Max(1.0 / study.Sweeps.Count, 0.25));
        var estimates = study.Sweeps.Select((_, model) => Forecast.Of(study, model, Backend.On(device), budget)).ToList();
        var threads = parsed.Number(Flags.Threads) ?? Cores.Allowed();
        var memory = Math.Round(Forecast.Memory(study, estimates, Backend.On(device), threads));
        Answer.Write(parsed.GetValue(Flags.Json)
            ? JsonIO.Text(json => Write(json, plan, estimates, threads, memory))
            : Text(plan, estimates, threads, memory));
    }

    private static void Write(Utf8JsonWriter json, Manifest plan, List<Forecast> estimates, int threads, double memory)
    {
        json.WriteString("name", plan.Name);
        json.WriteNumber("points", plan.Models.Sum(model => model.Points));
        json.WriteNumber("threads", threads);
        json.WriteReal("estimated_seconds", estimates.Sum(estimate => estimate.CoreSeconds) / threads);
        json.WriteReal("estimated_core_seconds", estimates.Sum(estimate => estimate.CoreSeconds));
        json.WriteReal("estimated_bytes", Math.Round(estimates.Sum(estimate => estimate.Bytes)));
        json.WriteReal("estimated_memory_bytes", memory);
        json.WriteMembers("models", Enumerable.Range(0, estimates.Count), i => plan.Models[i].Name, i =>
        {
            json.WriteNumber("points", plan.Models[i].Points);
            json.WriteNumber("parts", plan.Models[i].Parts);
            json.WriteNumber("part_points", plan.Models[i].PartPoints);
            json.WriteNumber("sampled_points", estimates[i].Sampled);
            json.WriteTexts("axes", plan.Models[i].Axes.Select(axis => axis.Column));
        });
        json.WriteObject("columns", () =>
        {
            foreach (var table in plan.Tables)
                json.WriteTexts(table.Kind.Word(), table.Columns.Select(column => column.Name));
        });
    }

    private static string Text(Manifest plan, List<Forecast> estimates, int threads, double memory)
    {
        var page = new Page();
        page.Line($"{plan.Name}: valid, {Figures.Count(plan.Models.Sum(model => model.Points), "point")}");
        foreach (var model in plan.Models)
        {
            page.Line($"\n{model.Name} ({model.Kind.Word()}): "
                + $"{Figures.Count(model.Points, "point")} in {Figures.Count(model.Parts, "part")}");
            page.Table("llrl", model.Axes.Select(stored => stored.Axis).Select(axis => new[]
            {
                axis.Name, axis.Source.Word(), Figures.Count(axis.Count, "value"),
                $"{Figures.Real(axis.Least)} to {Figures.Real(axis.Greatest)}"
                    + (axis.Distribution is { } distribution ? $", {distribution}" : axis.Scale == Scale.Log ? ", log" : ""),
            }), "  ");
        }
        foreach (var table in plan.Tables)
        {
            var more = table.Columns.Count > ColumnsShown ? $" and {table.Columns.Count - ColumnsShown} more" : "";
            var names = table.Columns.Take(ColumnsShown).Select(column => column.Name);
            page.Line($"\n{table.Kind.Word()}: {string.Join(", ", names)}{more}");
        }
        var seconds = estimates.Sum(estimate => estimate.CoreSeconds);
        var hours = seconds >= 3600 ? $" ({seconds / 3600:N1} core-hours)" : "";
        page.Line($"\nEstimated time: {Figures.Time(seconds / threads)} on {Figures.Count(threads, "thread")}{hours}");
        page.Line($"Estimated disk: {Figures.Bytes(Math.Round(estimates.Sum(estimate => estimate.Bytes)))}");
        page.Line($"Estimated memory: {Figures.Bytes(memory)}");
        if (estimates.Exists(estimate => estimate.Sampled == 0))
            page.Line("These are rough guesses: the points are too costly to sample in a second or two.");
        return page.ToString();
    }
}
