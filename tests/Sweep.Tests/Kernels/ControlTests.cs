using Sweep.Kernels;
using Sweep.Kernels.Simd;
using Sweep.Studies;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Tests.Kernels;

public class ControlTests
{
    private static readonly double[] Numbers = [.. Enumerable.Range(1, 2501).Select(i => (double)i)];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Lanes_leave_a_loop_at_different_times(bool driven)
    {
        static double Collatz(double n) => n == 1 ? 0 : 1 + Collatz(n % 2 == 0 ? n / 2 : 3 * n + 1);
        Action<Func<Mask>, Action> loop = driven ? Repeat : While;
        Action<Mask, Action> branch = driven ? Branch : If;
        AssertEverywhere(Collatz, x =>
        {
            Var n = new(x), steps = new(0);
            loop(() => n.Value > 1, () =>
            {
                var even = Floor(n.Value / 2).Is(n.Value / 2);
                branch(even, () => n.Value /= 2);
                branch(!even, () => n.Value = 3 * n.Value + 1);
                steps.Value += 1;
            });
            return steps.Value;
        });
    }

    [Fact]
    public void A_table_outlives_segments_and_takes_only_the_stores_of_active_lanes() =>
        AssertEverywhere(x => x % 7 == 3 ? -x : 10 * (x % 7), x =>
        {
            var (table, next, remainder) = (new Table(7, 2), new Var(0), x - 7 * Floor(x / 7));
            Repeat(() => next.Value <= remainder, () =>
            {
                table[next.Value].Store(0, x, 10 * next.Value);
                next.Value += 1;
            });
            If(remainder.Is(3), () => table[remainder].Store(1, -table[0][0]));
            return table[remainder][1];
        });

    [Fact]
    public void The_host_sees_only_the_rows_that_are_sent_to_it() =>
        AssertEverywhere(x => x > 2400 ? Math.Cbrt(x) : x, x =>
        {
            var result = new Var(x);
            Branch(x > 2400, () => result.Value = OnHost([x], 1, (inputs, outputs) =>
            {
                Assert.True(inputs[0] > 2400);
                outputs[0] = Math.Cbrt(inputs[0]);
            })[0]);
            return result.Value;
        });

    [Fact]
    public void A_loop_too_long_for_one_method_is_split_and_stays_masked() =>
        AssertEverywhere(x => Enumerable.Range(0, 3000 * (int)(x % 3)).Aggregate(x, (sum, i) => Math.Sqrt(sum + i % 3000)), x =>
        {
            Var sum = new(x), left = new(x - 3 * Floor(x / 3));
            While(() => left.Value > 0, () =>
            {
                sum.Value = Enumerable.Range(0, 3000).Aggregate(sum.Value, (value, i) => Sqrt(value + i));
                left.Value -= 1;
            });
            return sum.Value;
        }, Numbers[..300]);

    [Fact]
    public void A_cancelled_kernel_stops_although_its_loop_would_not()
    {
        var (kernel, _) = Kernel.Record(() =>
        {
            var count = new Var(Input().Value);
            Repeat(() => count.Value < double.PositiveInfinity, () => count.Value += 1);
            return Output(count.Value);
        });
        using var batch = new SimdDevice().Load(kernel, 1).CreateBatch();
        using var cancellation = new CancellationTokenSource(50);
        Assert.Throws<OperationCanceledException>(() => batch.Run(1, cancellation.Token));
    }

    private static void AssertEverywhere(Func<double, double> expected, Func<Real, Real> algorithm, double[]? numbers = null) =>
        Assert.All(Recorded.Devices, device =>
            Assert.Equal((numbers ?? Numbers).Select(expected), Recorded.Run(device, x => algorithm(x[0]), numbers ?? Numbers)));
}
