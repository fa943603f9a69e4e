using Sweep.Expressions;
using Sweep.Kernels.Simd;
using Sweep.Studies;
using Sweep.Tests.Kernels;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Expressions;

public class OperatorTests
{
    private static readonly double[] Awkward =
        [0, 1, -1, 0.1, -0.1, 0.3, 0.5, 2, -2, 3, 7, 0.7, -2.5, 1e-20, -1e-20, 1e10, double.PositiveInfinity, double.NaN];

    public static TheoryData<string> Names => [.. Operators.All.Select(row => row.Op.ToString())];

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
        double[] at = [0.83, 0.37, 1.9];
        Expr[] symbols = [.. Enumerable.Range(0, row.Arity).Select(i => Expr.Symbol($"{i}"))];
        var node = Expr.Apply(row.Op, symbols);
        foreach (var (by, slope) in symbols.Zip(Derivative.Jacobian([node], symbols)[0]))
        {
            double At(Expr f, double shift) => f.Evaluate(leaf => at[leaf.Name[0] - '0'] + (leaf == by ? shift : 0));
            Near((At(node, Step) - At(node, -Step)) / (2 * Step), At(slope, 0), 1e-8, 1e-9);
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
