using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using Sweep.Kernels.Intervals;
using Sweep.Kernels.Simd;
using Sweep.Studies;
using Sweep.Tests.Kernels;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Expressions;

public class OperatorTests
{
    private static readonly double[] Awkward =
        [0, 1, -1, 0.1, -0.1, 0.3, 0.5, 2, -2, 3, 7, 0.7, -2.5, 1e-20, -1e-20, 1e10, double.PositiveInfinity, double.NaN];

    public static TheoryData<string> Names =>
        [.. Operators.All.Select(row => row.Op).Except([Op.Exprel, Op.Sinc, Op.Series]).Select(op => op.ToString())];

    [Fact]
    public void Every_operation_has_one_row() => Assert.Equal(
        Enum.GetValues<Op>().Except([Op.Constant, Op.Symbol, Op.Time, Op.Delayed]).Order(),
        Operators.All.Select(row => row.Op).Order());

    [Theory]
    [MemberData(nameof(Names))]
    public void Constants_fold_to_what_the_kernel_computes(string name)
    {
        var row = Operators.Of(Enum.Parse<Op>(name));
        // A power of one half is made a square root before it is folded or compiled, and has that row.
        var cases = Cases(row.Arity, Awkward).FindAll(operands => row.Op != Op.Pow || operands[1] != 0.5);
        var computed = InKernel(row, cases);
        foreach (var (operands, expected) in cases.Zip(computed))
        {
            var folded = Expr.Apply(row.Op, [.. operands.Select(Expr.Constant)]);
            var context = $"{name}({string.Join(", ", operands)})";
            if (folded.IsConstant)
                Assert.True(folded.Value.Equals(expected), $"{context} folds to {folded.Value:R}, not {expected:R}");
            // What is left unfolded is still evaluated on the host, to check the input.
            else if (operands.All(double.IsFinite) && Interpreter.Apply(row.Op, operands) is var host && !host.Equals(expected))
                Near(host, expected, 1e-15, 0, context);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_derivative_meets_a_difference_quotient(string name)
    {
        const double Step = 1e-6;
        var row = Operators.Of(Enum.Parse<Op>(name));
        double[] at = [row.Op == Op.Acosh ? 1.83 : 0.83, 0.37, 1.9];
        Expr[] symbols = [.. Enumerable.Range(0, row.Arity).Select(i => Expr.Symbol($"{i}"))];
        var node = Expr.Apply(row.Op, symbols);
        foreach (var (by, slope) in symbols.Zip(Derivative.Jacobian([node], symbols)[0]))
        {
            double At(Expr f, double shift) => f.Evaluate(leaf => at[leaf.Name[0] - '0'] + (leaf == by ? shift : 0));
            Near((At(node, Step) - At(node, -Step)) / (2 * Step), At(slope, 0), 1e-8, 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void An_enclosure_holds_every_value_in_its_box(string name)
    {
        var row = Operators.Of(Enum.Parse<Op>(name));
        var random = new Random(7);
        double Draw() => random.Next(4) switch
        {
            0 => Awkward[random.Next(Awkward.Length - 2)],
            1 => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-200, 200)),
            _ => 20 * (random.NextDouble() - 0.5),
        };

        // Each operand is a point, and a box round it whose ends may be that point or infinite.
        double End(double x, int side) => random.Next(5) switch
        {
            0 => side * double.PositiveInfinity,
            1 or 2 => x,
            _ => x + side * Math.Abs(Draw()),
        };

        var trials = Enumerable.Range(0, 20_000).Select(_ => Enumerable.Range(0, row.Arity).Select(_ => Draw())
            .SelectMany(x => new[] { x, End(x, -1), End(x, 1) }).ToArray()).ToList();
        double[] Bound(Func<Interval, Real> part) => Recorded.Run(new SimdDevice(),
            x => part(row.Enclosure([.. x.Chunk(3).Select(operand => new Interval(operand[1], operand[2]))])),
            [.. Enumerable.Range(0, 3 * row.Arity).Select(i => trials.Select(trial => trial[i]).ToArray())]);
        double[] lo = Bound(box => box.Lo), hi = Bound(box => box.Hi), empty = Bound(box => Lanes.Indicator(box.Empty));
        foreach (var (k, trial) in trials.Index())
        {
            var value = Interpreter.Apply(row.Op, [.. trial.Chunk(3).Select(operand => operand[0])]);
            // The remainder of a huge quotient is mostly rounding.
            if (double.IsFinite(value) && !(row.Op == Op.Mod && Math.Abs(trial[0] / trial[3]) > 1e13))
            {
                Assert.True(empty[k] == 0 && lo[k] <= value && value <= hi[k],
                    $"{name}({string.Join(", ", trial)}) = {value:R} is outside [{lo[k]:R}, {hi[k]:R}]");
            }
        }
    }

    // They are the integrals over s from 0 to 1 of s^k exp(u s), and of s^k cos(u s + k π/2).
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_relative_functions_meet_their_integrals(int order)
    {
        double[] at = [0, 1e-300, -1e-9, 0.3, -0.999, 1, -1.001, 2.5, -7, 30];
        static double Integral(Func<double, double> f) => MathNet.Numerics.Integrate.GaussLegendre(f, 0, 1, 64);
        var exprel = Recorded.Run(new SimdDevice(), x => RelativeFunctions.Exprel(x[0], order), at);
        var sinc = Recorded.Run(new SimdDevice(), x => RelativeFunctions.Sinc(x[0], order), at);
        foreach (var (i, u) in at.Index())
        {
            Near(Integral(s => Math.Pow(s, order) * Math.Exp(u * s)), exprel[i], 2e-14);
            Near(Integral(s => Math.Pow(s, order) * Math.Cos(u * s + order * Math.PI / 2)), sinc[i], 0, 1e-14);
            Near(RelativeFunctions.Exprel(u, order), exprel[i], 1e-14);
            Near(RelativeFunctions.Sinc(u, order), sinc[i], 0, 1e-14);
        }
    }

    // The double nearest 0.1 is above it, so only nine of them fit in 1.
    [Fact]
    public void Mod_of_literals_is_mod_of_names()
    {
        var point = Only(Inline("map", "x: 0.5*x", "x: 1", "a: 1, b: 0.1")
            + "columns: {literal: 'mod(1, 0.1)', named: 'mod(a, b)'}\nstability: true");
        Assert.Equal((1 % 0.1, 1 % 0.1), (point["literal"], point["named"]));
    }

    private static List<double[]> Cases(int arity, double[] values) => arity == 0 ? [[]]
        : [.. Cases(arity - 1, values).SelectMany(rest => values.Select(value => (double[])[.. rest, value]))];

    private static double[] InKernel(Operator row, List<double[]> cases) => Recorded.Run(new SimdDevice(),
        x => row.Kernel(new(x, [])),
        [.. Enumerable.Range(0, row.Arity).Select(i => cases.Select(operands => operands[i]).ToArray())]);
}
