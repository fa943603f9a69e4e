using System.CommandLine;
using System.Text.Json;
using Sweep.Cli.Output;
using Sweep.Gpu;
using Sweep.Kernels.Simd;
using Sweep.Pipeline;
using Sweep.Results;

namespace Sweep.Cli.Commands;

internal static class DevicesCommand
{
    public static Command Create()
    {
        var command = new Command("devices", "List the vector width, the GPUs, and why none was found.") { Flags.Json };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        using var cpu = new SimdDevice();
        var gpus = Gpus.Find();
        Answer.Write(parsed.GetValue(Flags.Json) ? JsonIO.Text(json => Describe(json, cpu, gpus)) : List(cpu, gpus));
    }

    private static string List(SimdDevice cpu, Gpus gpus)
    {
        var page = new Page();
        page.Table("l",
        [
            ["cpu", $"{cpu.Description} ({cpu.VectorBits / 64} points each), {Figures.Count(Cores.Allowed(), "core")}"],
            .. gpus.Cards.Select(
                (card, i) => new[] { $"gpu:{i}", $"{card.Name}, {card.Interface}, {Figures.Bytes(card.MemoryBytes)}" }),
            ["gpu-emulator", "the GPU's code run on the CPU, slowly, for testing"],
        ]);
        if (gpus.Notes.Count > 0)
            page.Line(gpus.Cards.Count == 0 ? "\nNo GPU was found." : "\nNo other GPU was found.");
        foreach (var note in gpus.Notes)
            page.Line("  " + note);
        return page.ToString();
    }

    private static void Describe(Utf8JsonWriter json, SimdDevice cpu, Gpus gpus)
    {
        json.WriteObject("cpu", () =>
        {
            json.WriteString("description", cpu.Description);
            json.WriteNumber("vector_bits", cpu.VectorBits);
            json.WriteNumber("cores", Cores.Allowed());
        });
        json.WriteItems("gpus", gpus.Cards.Index(), card =>
        {
            json.WriteString("device", $"gpu:{card.Index}");
            json.WriteString("name", card.Item.Name);
            json.WriteString("interface", card.Item.Interface);
            json.WriteNumber("memory_bytes", card.Item.MemoryBytes);
        });
        json.WriteTexts("notes", gpus.Notes);
    }
}
