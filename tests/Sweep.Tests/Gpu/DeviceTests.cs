using System.Reflection;
using ILGPU.Runtime.Cuda;
using Sweep.Gpu;
using Sweep.Kernels;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Tests.Analysis;
using Sweep.Tests.Gpu.Harness;
using Sweep.Tests.Kernels;
using static Sweep.Kernels.Control;

namespace Sweep.Tests.Gpu;

public class DeviceTests
{
    private const string Recording = """
        model: logistic
        grid: {r: {from: 2, to: 4.2, count: 150}}
        longrun: {transient: 50, observe: 50, measure: [final], record: {last: 40}}
        """;

    [Fact]
    public void Batches_fit_each_workers_share_of_the_memory()
    {
        const long Memory = 1 << 18;
        using var device = new GpuDevice(GpuDevice.Emulator(1), workers: 2, Memory);
        var (kernel, _) = Kernel.Record(() => Output(new Table(50, 1)[Input().Value][0]));
        var layout = ((GpuKernel)device.Load(kernel, 1000)).Layout;
        Assert.InRange(8L * layout.Length(layout.Capacity), Memory / 16, Memory / 8);
        Assert.Equal(new Computed(Recording).Text, new Computed(Recording, device).Text);
    }

    [SkippableTheory]
    [InlineData(Target.Emulator)]
    [InlineData(Target.OpenCL)]
    public async Task Workers_share_a_kernel_from_their_own_threads(Target target)
    {
        using var device = target.Open();
        var (kernel, (input, output)) = Kernel.Record(() =>
        {
            var (x, port) = Input();
            return (port, Output(x + 1));
        });
        using var code = device.Load(kernel, 100);
        await Task.WhenAll(Enumerable.Range(0, 4).Select(worker => Task.Factory.StartNew(() =>
        {
            using var batch = code.CreateBatch();
            for (var value = 1000 * worker; value < 1000 * worker + 50; value++)
            {
                batch[input].Fill(value);
                batch.Run(100);
                Assert.Equal(100, batch[output].Count(value + 1.0));
            }
        }, TaskCreationOptions.LongRunning)));
    }

    [Fact]
    public void A_slow_segment_is_launched_a_wave_at_a_time_and_can_be_cancelled_between()
    {
        using var cancellation = new CancellationTokenSource();
        List<int> launches = [];
        using var device = new Tampered(launch => (stream, threads, memory, rows, turns) =>
        {
            Thread.Sleep(250);
            launches.Add(threads);
            if (launches.Count == 3)
                cancellation.Cancel();
        });
        using var batch = device.Load(Kernel.Record(() => Output(Input().Value + 1)).Kernel, 100).CreateBatch();
        Assert.Throws<OperationCanceledException>(() => batch.Run(100, cancellation.Token));
        Assert.Equal([device.Wave, device.Wave, device.Wave], launches);
    }

    [Fact]
    public void A_failure_of_the_device_is_the_machines()
    {
        using var device = new Tampered(_ => (_, _, _, _, _) => throw new CudaException("the launch timed out"));
        var error = Assert.Throws<MachineException>(() => Recorded.Run(device, x => x[0] + 1, [1.0]));
        Assert.Contains("failed to run a kernel: the launch timed out", error.Message);
    }

    [SkippableFact]
    public void A_failure_to_compile_shows_the_drivers_log()
    {
        Skip.IfNot(PoclDevice.IsInstalled, PoclDevice.Missing);
        using var device = new PoclDevice { Preamble = "#error the compiler's own words\n" };
        var error = Assert.Throws<MachineException>(() => Recorded.Run(device, x => x[0] + 1, [1.0]));
        Assert.Matches("(?s)failed to compile a kernel.*the compiler's own words.*Finished parts are kept", error.Message);
    }

    [Theory]
    [InlineData("map")]
    [InlineData("adaptive")]
    public void The_preflight_passes_a_sound_device_and_reports_one_that_miscalculates(string name)
    {
        var study = StudyReader.Parse(Trials.Studies[name]);
        using var sound = Target.Emulator.Open();
        Preflight.Check(study, sound, default);

        // Before each launch it nudges the first input, which is the axis, of the first row.
        using var faulty = new Tampered(launch => (stream, threads, memory, rows, turns) =>
        {
            memory[0] = memory[0] == 0.2 ? 0.201 : memory[0];
            launch(stream, threads, memory, rows, turns);
        });
        var error = Assert.Throws<MachineException>(() => Preflight.Check(study, faulty, default));
        Assert.Matches(
            @"(?s)disagrees with the CPU.*point 0: \w+ is \S+ on the GPU, \S+ on the CPU.*Nothing was written", error.Message);
    }

    [Fact]
    public void The_preflight_reports_a_device_that_returns_nonsense()
    {
        using var faulty = new Tampered(_ => (_, _, memory, _, _) =>
        {
            for (var i = 0; i < memory.Length; i++)
                memory[i] = 1e6;
        });
        var study = StudyReader.Parse("model: logistic\nlongrun: {transient: 0, observe: 0, measure: [final]}");
        Assert.Contains("out of range", Assert.Throws<MachineException>(() => Preflight.Check(study, faulty, default)).Message);
    }

    private sealed class Tampered(Func<Launcher, Launcher> tamper) : GpuDevice(Emulator(1), workers: 1)
    {
        public override Launcher Compile(MethodInfo method) => tamper(base.Compile(method));
    }
}
