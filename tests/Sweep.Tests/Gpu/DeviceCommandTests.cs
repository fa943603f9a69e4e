using Sweep.Results;
using Sweep.Studies;
using Sweep.Tests.Support;
using Sweep.Yaml;

namespace Sweep.Tests.Gpu;

public sealed class DeviceCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public DeviceCommandTests() => folder.Write("study.yaml", """
        model: logistic
        grid: {r: {from: 2, to: 4, count: 256}}
        longrun: {transient: 100, observe: 10, measure: [final]}
        output: {part_points: 64}
        """);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_emulator_writes_the_files_of_the_cpu_and_joins_them_only_when_asked()
    {
        Run("--out", "cpu").Expect(0);
        Run("--out", "mixed", "--shard", "0/2").Expect(0);
        foreach (var shard in new[] { "0/1", "1/2" })
            Assert.Contains("--mix-devices", Run("--out", "mixed", "--shard", shard, "--device", "gpu-emulator").Expect(2).Error);
        Run("--out", "mixed", "--device", "gpu-emulator", "--mix-devices", "--threads", "2").Expect(0);

        var devices = RunState.Open(folder["mixed"]).Models[0].Receipts.Select(receipt => receipt.Provenance.Device);
        Assert.Equal(["cpu", "cpu", "gpu-emulator", "gpu-emulator"], devices.Order());
        IEnumerable<byte[]> Files(string run) =>
            Directory.GetFiles(folder[$"{run}/points/model=logistic"]).Order().Select(File.ReadAllBytes);
        Assert.Equal(Files("cpu"), Files("mixed"));
    }

    [Fact]
    public void A_gpu_that_is_not_there_exits_3_with_the_reasons_that_devices_gives()
    {
        var found = SweepProcess.Run(folder.Path, "devices", "--json").Expect(0).Json;
        Assert.Contains(found.GetProperty("cpu").Long("vector_bits"), new long[] { 128, 256, 512 });
        var cards = found.GetProperty("gpus").GetArrayLength();
        var notes = found.Items("notes").Select(note => note.Text()).ToList();
        Assert.True(cards > 0 || notes.Count >= 2, "With no GPU, CUDA and OpenCL must each give a reason.");

        var listing = SweepProcess.Run(folder.Path, "devices").Expect(0).Output;
        var refusal = Run("--device", cards == 0 ? "gpu" : $"gpu:{cards}").Expect(3).Error;
        Assert.All(notes, note => Assert.True(refusal.Contains(note) && listing.Contains(note), note));
        Assert.False(Directory.Exists(folder["results"]));
    }

    [Theory]
    [InlineData("cuda")]
    [InlineData("gpu:-1")]
    public void An_unknown_device_is_bad_input(string name) => Assert.Contains("gpu:N", Run("--device", name).Expect(2).Error);

    [Fact]
    public void A_cpu_run_needs_neither_of_the_gpu_assemblies()
    {
        var copy = Directory.CreateDirectory(folder["program"]).FullName;
        var files = Directory.GetFiles(AppContext.BaseDirectory);
        foreach (var file in files.Where(file => Path.GetFileName(file) is not ("ILGPU.dll" or "Sweep.Gpu.dll")))
            File.Copy(file, Path.Join(copy, Path.GetFileName(file)));
        string[] run = [Path.Join(copy, Path.GetFileName(SweepProcess.Program)), "run", "study.yaml"];
        SweepProcess.RunTool(folder.Path, run).Expect(0);
        Assert.Contains("Sweep.Gpu", SweepProcess.RunTool(folder.Path, [.. run, "--device", "gpu-emulator"]).Error);
    }

    private Outcome Run(params string[] flags) => SweepProcess.Run(folder.Path, ["run", "study.yaml", .. flags]);
}
