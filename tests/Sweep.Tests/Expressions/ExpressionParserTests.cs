using CsCheck;
using Sweep.Expressions;
using Sweep.Studies;

namespace Sweep.Tests.Expressions;

public class ExpressionParserTests
{
    private static readonly Dictionary<string, double> Values = new() { ["a"] = 2, ["b"] = 3, ["x1"] = 5, ["μ"] = 7, ["α"] = 11 };
    private static readonly Scope Names = Scope.Of([.. Values.Keys]) with { HasTime = true };

    [Theory]
    [InlineData("a + b*x1", 17)]
    [InlineData("a - b - x1", -6)]
    [InlineData("12/a/b", 2)]
    [InlineData("-a^2", -4)]
    [InlineData("a^b^2", 512)]
    [InlineData("a**-1*b", 1.5)]
    [InlineData("a - -b", 5)]
    [InlineData("0 < a < b", 1)]
    [InlineData("x1 > b > a", 1)]
    [InlineData("0 < b < a", 0)]
    [InlineData("a >= 2 AND b != 2", 1)]
    [InlineData("not a > b or a > b and b > x1", 1)]
    [InlineData("!(a ≤ b) || b ≠ 3", 0)]
    [InlineData("if(a == 2, b, x1)", 3)]
    [InlineData("min(x1, b, a) + MAX(a, b)", 5)]
    [InlineData("mod(-1, b) + floor(-0.5) + abs(-a)", 3)]
    [InlineData("ln(exp(a)) + log10(100) + pow(a, b)", 12)]
    [InlineData("cos(π) + sin(pi/2) + tan(0) + tanh(0)", 0)]
    [InlineData(".5 + 1_000 + 5. + 1E1 + 010", 1025.5)]
    [InlineData("a·b − x₁² × 2", -44)]
    [InlineData("a\u00A0*\u202F[b ÷ a⁻¹]", 12)]
    [InlineData("\u00B5 + 𝛼 + 𝑎 + √(a + μ)", 23)]
    [InlineData("25e−1", 2.5)]
    public void An_expression_has_its_mathematical_value(string text, double expected) =>
        Assert.Equal(expected, ExpressionParser.Parse(text, Names).Evaluate(leaf => Values[leaf.Name]), 1e-14);

    [Theory]
    [InlineData("2a", 2, "2*a")]
    [InlineData("a(1 - b)", 1, "a*(...)")]
    [InlineData("(a)(b)", 4, "operator is missing")]
    [InlineData("1 + ab", 5, "'a*b'")]
    [InlineData("20,000", 1, "20000")]
    [InlineData("a*0,5", 3, "0.5")]
    [InlineData("20 000", 4, "no spaces")]
    [InlineData("1.000.000", 6, "stray '.'")]
    [InlineData("a + x", 5, "Did you mean 'x1'?")]
    [InlineData("alpha", 1, "Did you mean 'α'?")]
    [InlineData("sqr(a)", 1, "Did you mean 'sqrt'?")]
    [InlineData("e^a", 1, "exp(x)")]
    [InlineData("LOG(a)", 1, "log10")]
    [InlineData("b + min(a)", 5, "2 or more")]
    [InlineData("a*(b + 1", 3, "never closed")]
    [InlineData("a + b)", 6, "closes nothing")]
    [InlineData("a +", 3, "ends after '+'")]
    [InlineData("a = b", 3, "==")]
    [InlineData("30%", 3, "fraction")]
    [InlineData("1e999", 1, "too large")]
    [InlineData("a == \"cycle\"", 1, "is a number")]
    public void A_mistake_is_located_and_explained(string text, int column, string advice)
    {
        var error = Assert.Single(Assert.Throws<InputException>(() => ExpressionParser.Parse(text, Names, new("f", 1, 1)))
            .Errors);
        Assert.Equal(column, error.Position.Column);
        Assert.Contains(advice, error.ToString());
    }

    [Fact]
    public void A_users_name_hides_a_built_in_one() => Assert.Equal(
        Expr.Symbol("pi") * Expr.Symbol("t"), ExpressionParser.Parse("pi*t", Scope.Of("pi", "t") with { HasTime = true }));

    [Fact]
    public void A_caller_can_give_labels_a_meaning()
    {
        var scope = Names with { Label = (column, label) => Expr.Symbol($"{column} is {label}") };
        Assert.Equal(Expr.Apply(Op.Not, Expr.Symbol("regime is Ex")), ExpressionParser.Parse("“Ex” != regime", scope));
    }

    [Theory]
    [InlineData("(")]
    [InlineData("-")]
    [InlineData("a^")]
    [InlineData("exp(")]
    [InlineData("not ")]
    public void Deep_nesting_is_refused(string opening) => Assert.Contains("nests more than",
        Assert.Throws<InputException>(() => ExpressionParser.Parse(string.Concat(Enumerable.Repeat(opening, 20_000)), Names))
            .Message);

    [Fact]
    public void A_long_sum_is_not_nesting() =>
        Assert.Equal(60_000, ExpressionParser.Parse(string.Join('+', Enumerable.Repeat("b", 20_000)), Names).Evaluate(_ => 3));

    [Fact]
    public void Printed_graphs_parse_back_to_themselves()
    {
        var operations = Operators.All.Select(row => row.Op).Except([Op.Exprel, Op.Sinc, Op.Series]).ToArray();
        var leaves = Gen.OneOf<Expr>(Expr.Symbol("a"), Expr.Symbol("b"), Expr.Time, -2, 0.1, 1e-7, 3e25, 0, 1);
        var graphs = Gen.Recursive<Expr>((depth, inner) => depth > 3 ? leaves : Gen.Frequency((1, leaves), (4,
            Gen.Select(Gen.OneOf(operations), inner.Array[3], (op, operands) => Expr.Apply(op, operands[..Arity(op)])))));
        var random = new PCG(1, 1);
        for (var i = 0; i < 3000; i++)
        {
            var graph = graphs.Generate(random, null, out _);
            Assert.True(ExpressionParser.Parse(graph.Print(), Names) == graph, graph.Print());
        }

        static int Arity(Op op) => Operators.Of(op).Arity;
    }

    [Fact]
    public void Printing_uses_the_names_of_definitions()
    {
        var definitions = new Dictionary<string, Expr> { ["D"] = ExpressionParser.Parse("1 + a", Names) };
        Assert.Equal("b/D^2", ExpressionParser.Parse("b/(1 + a)^2", Names).Print(definitions));
    }

    [Fact]
    public void Random_text_is_an_input_error_or_keeps_its_meaning_in_canonical_form()
    {
        string[] values = ["a", "b", "2", ".5", "t", "-a", "(a", "b)", "(-b", "min(a", "exp(b", "not a", "(a", "b)"];
        string[] operators = ["+", "-", "*", "/", "^", "<", "==", " and ", " or ", ","];
        string[] noise = ["²", "⁻", "√", "\"", "'", "\uD835", "_", "1e", "[", "]", "if(", ".", " ", "\0", "𝑎"];
        var (random, parsed) = (new Random(1), 0);
        for (var i = 0; i < 12_000; i++)
        {
            var text = string.Concat(Enumerable.Range(0, 2 * random.Next(6) + 1)
                .Select(k => random.GetItems(random.Next(25) == 0 ? noise : k % 2 == 0 ? values : operators, 1)[0]));
            var faults = new Faults();
            if (Formula.Parse(text, _ => default, faults) is { } formula && formula.Bind(Names, faults) is { } graph)
            {
                parsed++;
                Assert.True(graph == ExpressionParser.Parse(formula.ToString(), Names), $"{text} became {formula}");
            }
            else
            {
                Assert.NotEmpty(faults.Errors);
            }
        }
        Assert.InRange(parsed, 1000, 11_000);
    }
}
