using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Gpu;
using Sweep.Gpu.Lowering;
using Sweep.Kernels;
using Sweep.Reading;
using Sweep.Studies;
using Sweep.Tests.Analysis;
using Sweep.Tests.Gpu.Harness;
using Sweep.Tests.Kernels;
using static Sweep.Kernels.Control;

namespace Sweep.Tests.Gpu;

/// <summary>What a run asks of a card: launches, copies, memory and registers.</summary>
public class TrafficTests
{
    private const int Wave = 1000, MostTurns = 200;
    private static readonly TimeSpan Longest = TimeSpan.FromMilliseconds(200);

    // A rest, chaos and a cycle. The benchmark counts 128 points, which take the emulator a minute.
    [Fact]
    public void The_default_analysis_of_lorenz_takes_hundreds_of_launches()
    {
        const string Study = "model: lorenz\ngrid: {rho: [10, 28, 160]}";
        using var device = new CountingDevice();
        Assert.Equal(new Computed(Study).Text, new Computed(Study, device).Text);
        Assert.InRange(device.Launches, 1, 500);
    }

    [Fact]
    public void A_loop_stays_on_the_device_for_a_bounded_time_and_a_heavy_branch_that_no_row_takes_is_not_compiled()
    {
        const int Turns = 2000, Steps = 64, Terms = 100;
        using var device = new CountingDevice();
        Assert.Equal([Turns * Steps * Terms], Recorded.Run(device, x =>
        {
            var sum = new Var(0);
            Repeat(() => sum.Value < Turns * Steps * Terms, () =>
            {
                Branch(x[0] > 0, () => For(0, Steps, _ => sum.Value = Chain(sum.Value, value => value + x[0])));
                Branch(x[0] < 0, () => sum.Value = Chain(sum.Value, value => value / x[0]));
            });
            return sum.Value;
        }, [1.0]));
        // The additions alone are more than the eight million operations that a thread may be given.
        Assert.InRange(device.Launches, 3, 12);
        Assert.InRange(device.MostTurns * Steps * Terms, 1 << 20, 1 << 23);
        Assert.All(device.Modules(), ptx => Assert.DoesNotContain("div.rn", ptx));

        static Real Chain(Real start, Func<Real, Real> step) => Enumerable.Range(0, Terms).Aggregate(start, (x, _) => step(x));
    }

    [Theory]
    [InlineData(500, 1e-5)]
    [InlineData(500, 0.01)]
    [InlineData(60_000, 1e-5)]
    [InlineData(60_000, 0.01)]
    [InlineData(60_000, 0.15)]
    public void Launches_grow_to_the_time_allowed_and_no_further(int waiting, double secondsAWave)
    {
        var (size, seconds) = (new LaunchSize(Wave, MostTurns, Longest), 0.0);
        for (var launch = 0; launch < 40; launch++)
        {
            // At first every thread leaves after one turn, which must not be taken for speed.
            var (rows, turns) = size.For(waiting);
            var (taken, unfinished) = launch < 20 ? (1, 0) : (turns, rows);
            seconds = secondsAWave * taken * Math.Max(rows, Wave) / Wave;
            Assert.InRange(seconds, 0, 0.2001);
            size.Note(rows, turns, unfinished, TimeSpan.FromSeconds(seconds));
        }
        Assert.True(seconds > 0.1 || size.For(waiting) == (waiting, MostTurns), $"The last launch took {seconds} s.");
    }

    [Fact]
    public void A_short_run_of_a_large_design_copies_and_holds_only_its_own_records()
    {
        const int Points = 250, States = 1000, Bytes = Points * States * 2 * sizeof(double);
        var study = StudyReader.Parse($$$"""
            model: henon
            grid: {a: {from: 1, to: 1.4, count: 100000}}
            longrun: {transient: 1000, observe: 0, measure: [final], record: {last: {{{States}}}}}
            """);
        using var device = new CountingDevice();
        using var analysis = new SweepAnalysis(study, study.Sweeps[0], device);
        using var evaluator = analysis.CreateEvaluator();
        var result = new BlockResult(study, study.Sweeps[0]);
        evaluator.Evaluate(new PointBatch(study.Sweeps[0].Design).Take(0, Points), result, default);
        Assert.Equal(Points * States, result.Tables[TableKind.Trajectories].Count);
        Assert.InRange(device.BytesCopied, 0.9 * Bytes, 1.1 * Bytes);
        var frame = ((GpuKernel)analysis.LongRun.Code).Layout.Constants * sizeof(double);
        Assert.InRange(device.LargestBuffer - frame, Bytes, 1.1 * Bytes);
    }

    [Fact]
    public void Tables_are_right_as_runs_grow_and_shrink_and_in_any_order_of_reading()
    {
        using var device = new CountingDevice();
        var (kernel, (input, tables)) = Kernel.Record(() =>
        {
            var ((x, port), tables) = (Input(), new[] { new Table(3, 2), new Table(2, 1) });
            var (next, constant) = (new Var(0), Table.OfConstants([0.5]));
            While(() => next.Value < 3, () =>
            {
                tables[0][next.Value].Store(0, x + next.Value, -x);
                tables[1][next.Value].Store(0, x * constant(0));
                next.Value += 1;
            });
            return (port, tables);
        });
        using var batch = device.Load(kernel, 1000).CreateBatch();
        foreach (var rows in new[] { 5, 300, 1000, 129 })
        {
            for (var row = 0; row < rows; row++)
                batch[input][row] = rows + row;
            batch.Run(rows);
            foreach (var row in Enumerable.Range(0, rows).Select(i => i * 37 % rows))
            {
                double x = rows + row;
                double[] records = [x, -x, x + 1, -x, x + 2, -x];
                Assert.Equal(records[..(2 + row % 3 * 2)], tables[0].Read(batch, row, 1 + row % 3).ToArray());
                Assert.Equal([x / 2, x / 2], tables[1].Read(batch, row, 2).ToArray());
            }
        }
    }

    [Fact]
    public void Joining_adds_nothing_to_the_values_that_lorenzs_heaviest_steps_hold()
    {
        var study = StudyReader.Parse("model: lorenz");
        using var device = new CountingDevice();
        using var analysis = new SweepAnalysis(study, study.Sweeps[0], device);
        var code = (GpuKernel)analysis.LongRun.Code;
        int Peak(Region region) => PtxLiveness.Peak(device.Ptx(RegionEmitter.Emit(code.Layout, region)));
        Region Alone(Segment segment) => new(new(0, segment, []) { Next = new Station(1, null, []) });
        var loops = code.Graph.Stations.Where(station => station.Stage is Segment).Select(station => new Region(station))
            .Where(region => region.Loops).OrderBy(region => region.MostTurns).Take(6).ToList();
        Assert.Equal(6, loops.Count);
        Assert.All(loops, region => Assert.InRange(Peak(region), 50, region.Segments.Max(segment => Peak(Alone(segment)))));
    }

    // Three values are held across the loop and its call, one of them only for the next pass. The callee holds two.
    [Fact]
    public void Live_values_are_counted_round_loops_and_into_calls() => Assert.Equal(5, PtxLiveness.Peak("""
        .visible .func Callee()
        {
            mov.f64 %fd1, 1; mov.f64 %fd2, 2; add.rn.f64 %fd3, %fd1, %fd2; ret;
        }
        .visible .entry Kernel_Run()
        {
            mov.f64 %fd1, 1; mov.f64 %fd2, 2; mov.f64 %fd9, 3; mov.b64 %rd1, 0;
            L_1: add.rn.f64 %fd1, %fd1, %fd2; setp.lt.f64 %p1, %fd1, 9; call Callee; @%p1 bra L_1;
            st.f64 [%rd1], %fd1; ret;
        }
        """));
}
