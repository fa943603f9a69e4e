using Sweep.Expressions;
using Sweep.Studies;

namespace Sweep.Tests.Expressions;

public class PortableMathTests
{
    [Fact]
    public void Exp_and_log_are_within_an_ulp_of_the_platforms()
    {
        var random = new Random(2);
        for (var i = 0; i < 50_000; i++)
        {
            var x = (2 * random.NextDouble() - 1) * (i % 2 == 0 ? 1 : 708);
            AssertClose(Math.Exp(x), PortableMath.Exp(x));
            AssertClose(Math.Log(Math.Exp(x)), PortableMath.Log(Math.Exp(x)));
        }
    }

    [Fact]
    public void Exp_and_log_meet_their_limits()
    {
        double[] special = [0, 1, -1, 800, -800, double.Epsilon, double.PositiveInfinity, double.NegativeInfinity, double.NaN];
        Assert.Equal(special.Select(Math.Exp), special.Select(PortableMath.Exp));
        Assert.Equal(special.Select(x => Math.Log(x)), special.Select(PortableMath.Log));
    }

    [Fact]
    public void Constant_functions_are_within_an_ulp_of_the_platforms()
    {
        var random = new Random(3);
        foreach (var op in new[] { Op.Exp, Op.Log, Op.Log10, Op.Sin, Op.Cos, Op.Tan, Op.Tanh, Op.Pow })
        {
            for (var i = 0; i < 300; i++)
            {
                double[] x = [20 * random.NextDouble(), 20 * random.NextDouble() - 10];
                var constant = op == Op.Pow ? Expr.Apply(op, x[0], x[1]) : Expr.Apply(op, x[0]);
                AssertClose(Interpreter.Apply(op, x), PortableMath.Evaluate(constant), op is Op.Tanh or Op.Log10 ? 2 : 1);
            }
        }
    }

    [Theory]
    [InlineData("10^-3", 0.001)]
    [InlineData("10^22", 1e22)]
    [InlineData("(-2)^-3", -0.125)]
    [InlineData("log10(1000)", 3)]
    [InlineData("exp(1)", Math.E)]
    [InlineData("cos(pi)", -1)]
    public void A_constant_is_the_nearest_double(string text, double expected) =>
        Assert.Equal(expected, PortableMath.Evaluate(ExpressionParser.Parse(text, Scope.Of())));

    private static void AssertClose(double expected, double actual, int ulps = 1) =>
        Assert.InRange(BitConverter.DoubleToInt64Bits(expected) - BitConverter.DoubleToInt64Bits(actual), -ulps, ulps);
}
