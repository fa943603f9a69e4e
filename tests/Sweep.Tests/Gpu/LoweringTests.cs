using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using Sweep.Kernels.Simd;
using Sweep.Tests.Gpu.Harness;
using Sweep.Tests.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Tests.Gpu;

public class LoweringTests
{
    private static readonly double[] Numbers = [.. Enumerable.Range(1, 1100).Select(i => (double)i)];
    private static readonly double[] Edges =
    [
        0, -0.0, 1, -1, 0.5, 1.5, 2.5, -2.5, 3, 709.8, -745.1, 1e-310, double.Epsilon, 1L << 53, 1e300, double.MaxValue,
        double.MinValue, double.PositiveInfinity, double.NegativeInfinity, double.NaN,
    ];

    public static TheoryData<Target> All => Targets.All;

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void The_elementary_functions_match_the_cpu_over_their_whole_range(Target target)
    {
        var random = new Random(1);
        double Draw(int i) => (random.Next(2) * 2 - 1) * (i % 3 == 0 ? 750 * random.NextDouble()
            : Math.ScaleB(1 + random.NextDouble(), i % 3 == 1 ? random.Next(-1074, 1024) : random.Next(-8, 8)));
        (double, double)[] pairs = [.. Pairs(), .. Enumerable.Range(0, 6000).Select(i => (Draw(i), Draw(i / 3)))];
        static Real[] Functions(Real x, Real y)
        {
            var angle = Trigonometric.Of(x);
            return [Exponential.Exp(x), Exponential.Tanh(x), Logarithm.Log(x), Logarithm.Log10(x), Logarithm.Pow(x, y),
                angle.Sin, angle.Cos, angle.Tan, Exponential.Expm1(x), Logarithm.Log1p(x), Logarithm.Log2(x), Hyperbolic.Sinh(x),
                Hyperbolic.Cosh(x), Hyperbolic.Asinh(x), Hyperbolic.Acosh(x), Hyperbolic.Atanh(x), Arctangent.Asin(x),
                Arctangent.Acos(x), Arctangent.Atan2(y, x), ErrorFunction.Erf(x)];
        }

        using IDevice device = target.Open(), cpu = new SimdDevice();
        Assert.Equal(Evaluate(cpu, Functions, pairs), Evaluate(device, Functions, pairs));
    }

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void Arithmetic_is_as_written_at_zeros_infinities_and_NaN(Target target)
    {
        const double Big = 6755399441055744;
        static double Truth(bool holds) => holds ? 1 : 0;
        (Func<Real, Real, Real> Recorded, Func<double, double, double> Expected)[] cases =
        [
            ((a, _) => a + Big - Big, (a, _) => a + Big - Big),
            ((a, _) => a - a, (a, _) => a - a),
            ((a, b) => a / b, (a, b) => a / b),
            ((a, _) => Unfused(() => a * 0.1 - 0.3), (a, _) => a * 0.1 - 0.3),
            ((a, _) => ProductError(a, 0.1, a * 0.1), (a, _) => Math.FusedMultiplyAdd(a, 0.1, -(a * 0.1))),
            ((a, _) => Round(a), (a, _) => Math.Round(a, MidpointRounding.ToEven)),
            ((a, _) => Floor(a), (a, _) => Math.Floor(a)),
            ((a, _) => Sqrt(a), (a, _) => Math.Sqrt(a)),
            (Min, (a, b) => a < b ? a : b),
            (Max, (a, b) => a > b ? a : b),
            ((a, b) => Indicator(!(a < b) & !(a >= b)), (a, b) => Truth(double.IsNaN(a) || double.IsNaN(b))),
            ((a, _) => Indicator(a.Is(a)), (a, _) => Truth(!double.IsNaN(a))),
            ((a, b) => Chosen(!(a <= b), 2, -0.0), (a, b) => a <= b ? -0.0 : 2),
            ((a, b) => Chosen(a < b, double.NaN, double.NegativeInfinity),
                (a, b) => a < b ? double.NaN : double.NegativeInfinity),
            ((a, b) => Chosen(a.Is(b), double.Epsilon, 0.1 + 0.2), (a, b) => a == b ? double.Epsilon : 0.1 + 0.2),
        ];
        using var device = target.Open();
        Assert.Equal(
            Pairs().SelectMany(pair => cases.Select(one => Bits(one.Expected(pair.A, pair.B)))),
            Evaluate(device, (a, b) => [.. cases.Select(one => one.Recorded(a, b))], Pairs()));

        static Real Chosen(Mask condition, Real then, Real otherwise)
        {
            var chosen = new Var(otherwise);
            If(condition, () => chosen.Value = then);
            return chosen.Value;
        }
    }

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void Threads_leave_loops_at_different_times(Target target)
    {
        static double Collatz(double n) => n == 1 ? 0 : 1 + Collatz(n % 2 == 0 ? n / 2 : 3 * n + 1);
        static Real Steps(Real x, Action<Func<Mask>, Action> loop)
        {
            Var n = new(x), steps = new(0);
            loop(() => n.Value > 1, () =>
            {
                steps.Value += 1;
                var even = Floor(n.Value / 2).Is(n.Value / 2);
                If(even, () => n.Value /= 2);
                If(!even, () => n.Value = 3 * n.Value + 1);
            });
            return steps.Value;
        }

        using var device = target.Open();
        Assert.Equal(Numbers.Select(Collatz), Recorded.Run(device, x => Steps(x[0], While), Numbers));
        Assert.Equal(Numbers.Select(Collatz), Recorded.Run(device, x => Steps(x[0], Repeat), Numbers));
    }

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void Variables_that_trade_values_in_a_loop_are_right_in_the_next(Target target)
    {
        using var device = target.Open();
        var expected = Numbers.Select(x => (x % 5 % 3) switch { 0 => 123.0, 1 => 231, _ => 312 } + 6 * 111 * (x % 5));
        Assert.Equal(expected, Recorded.Run(device, x =>
        {
            Var a = new(1), b = new(2), c = new(3), turns = new(0);
            While(() => turns.Value < x[0] - 5 * Floor(x[0] / 5), () =>
            {
                (a.Value, b.Value, c.Value) = (b.Value, c.Value, a.Value);
                turns.Value += 1;
            });
            While(() => turns.Value > 0, () =>
            {
                For(0, 4, i => For(i, 3, _ => Array.ForEach([a, b, c], digit => digit.Value += 1)));
                turns.Value -= 1;
            });
            return 100 * a.Value + 10 * b.Value + c.Value;
        }, Numbers));
    }

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void Tables_and_the_host_serve_only_the_rows_that_ask(Target target)
    {
        using var device = target.Open();
        Assert.Equal(Numbers.Select(x => x % 7 == 3 ? Math.Cbrt(x) : x + x % 7), Recorded.Run(device, x =>
        {
            var (table, next, remainder) = (new Table(7, 2), new Var(0), x[0] - 7 * Floor(x[0] / 7));
            Repeat(() => next.Value <= remainder, () =>
            {
                table[next.Value].Store(0, x[0], x[0] + next.Value);
                next.Value += 1;
            });
            Branch(remainder.Is(3), () =>
                table[3].Store(1, OnHost([table[1][0]], 1, (inputs, outputs) => outputs[0] = Math.Cbrt(inputs[0]))));
            return table[remainder][1];
        }, Numbers));
    }

    [SkippableTheory]
    [MemberData(nameof(All))]
    public void A_loop_too_long_for_one_method_is_split(Target target)
    {
        const int Terms = 1700;
        using var device = target.Open();
        Assert.Equal(
            Numbers[..70].Select(x => Enumerable.Range(0, 2 * Terms * (int)(x % 3))
                .Aggregate(x, (sum, i) => i % Terms + i / Terms % 2 - sum)),
            Recorded.Run(device, x =>
            {
                Var sum = new(x[0]), left = new(x[0] - 3 * Floor(x[0] / 3));
                While(() => left.Value > 0, () =>
                {
                    For(0, 2, pass =>
                        sum.Value = Enumerable.Range(0, Terms).Aggregate(sum.Value, (value, i) => (pass + i).ToReal() - value));
                    left.Value -= 1;
                });
                return sum.Value;
            }, Numbers[..70]));
    }

    private static (double A, double B)[] Pairs() => [.. from a in Edges from b in Edges select (a, b)];

    private static long Bits(double value) => BitConverter.DoubleToInt64Bits(double.IsNaN(value) ? double.NaN : value);

    // One kernel for all the functions, since compiling takes longer than running.
    private static List<long> Evaluate(IDevice device, Func<Real, Real, Real[]> functions, (double A, double B)[] pairs)
    {
        var (kernel, (a, b, outputs)) = Kernel.Record(() =>
        {
            var (a, b) = (Input(), Input());
            return (a.Port, b.Port, Array.ConvertAll(functions(a.Value, b.Value), Output));
        });
        using var code = device.Load(kernel, pairs.Length);
        using var batch = code.CreateBatch();
        List<long> results = [];
        foreach (var chunk in pairs.Chunk(batch.Capacity))
        {
            for (var row = 0; row < chunk.Length; row++)
                (batch[a][row], batch[b][row]) = chunk[row];
            batch.Run(chunk.Length);
            results.AddRange(Enumerable.Range(0, chunk.Length).SelectMany(row => outputs.Select(port => Bits(batch[port][row]))));
        }
        return results;
    }
}
