using Sweep.Expressions;
using Sweep.Models.Reading;
using Sweep.Reading;
using Sweep.Tests.Analysis;
using static Sweep.Tests.Analysis.Systems;
using static Sweep.Tests.Studies.StudyText;

namespace Sweep.Tests.Models;

public class IndexingTests
{
    private const string Ages = """
        model:
          kind: map
          parameters:
            n: 3
            F: 0.3
            w: [1, 2, 4]
            m[a = 1..n]: {default: 0.1*a, min: 0}
          define:
            ogive(u): 1/(1 + exp(-u))
            Z[a = 1..n]: m[a] + F*ogive(a - 2)
            B: sum(a = 2..n, N[a]*w[a])
          equations:
            N[1]: 3*B*exp(-B)
            N[a = 2..n - 1]: N[a - 1]*exp(-Z[a - 1])
            N[n]: N[n - 1]*exp(-Z[n - 1]) + N[n]*exp(-Z[n])
          initial:
            N[a = 1..n]: 1/a
          domain: nonnegative

        """;

    [Fact]
    public void An_indexed_model_gives_the_bits_of_the_same_model_written_out()
    {
        const string WrittenOut = """
            model:
              kind: map
              parameters: {F: 0.3, w1: 1, w2: 2, w3: 4, m1: 0.1, m2: 0.1*2, m3: 0.1*3}
              define: {Z1: m1 + F*(1/(1 + exp(1))), Z2: m2 + F*(1/(1 + exp(0))), Z3: m3 + F*(1/(1 + exp(-1))), B: N2*w2 + N3*w3}
              equations: {N1: 3*B*exp(-B), N2: N1*exp(-Z1), N3: N2*exp(-Z2) + N3*exp(-Z3)}
              initial: {N1: 1, N2: 1/2, N3: 1/3}
              domain: nonnegative

            """;
        const string Rest = """
            grid: {F: [0, 0.7, 5], w3: [4, 9]}
            stability: {eigenvalues: true}
            longrun: {transient: 300, observe: 100, measure: [final, mean, attractor, lyapunov]}
            columns: {stock: mean(B)}
            """;
        var (indexed, plain) = (new Computed(Ages + Rest), new Computed(WrittenOut + Rest));
        Assert.Contains(indexed.Points, point => point.Label("regime") == "E_N_1");
        Assert.Equal(plain.Text.Select(row => row.Replace("E_N1_N2_N3_", "E_N_", StringComparison.Ordinal)), indexed.Text);
    }

    [Fact]
    public void A_lattice_has_its_neighbours_and_a_matrix_its_rows()
    {
        var sweep = FirstSweep("""
            model:
              kind: dde
              parameters: {A: [[1, 2, 3], [4, 5, 6]]}
              equations:
                x[i = 1..2, j = 0..2]: A[i, j + 1]*x[i, mod(j + 1, 3)](t - 1) + if(i > 1, x[i - 1, j], 0)
              initial: {x: [[1, 2, 3], [4, 5, 6]]}
            """);
        Assert.Equal(["x1_0", "x1_1", "x1_2", "x2_0", "x2_1", "x2_2"], sweep.Model.Variables);
        Assert.Equal(Expr.Symbol("A1_3") * Expr.Delayed("x1_0", 1), sweep.Model.Equations[2]);
        Assert.Equal(Expr.Symbol("A2_1") * Expr.Delayed("x2_1", 1) + Expr.Symbol("x1_0"), sweep.Model.Equations[3]);
        Assert.Equal(4, sweep.Value(Expr.Symbol("A2_1")));
        Assert.Equal([1, 2, 3, 4, 5, 6], sweep.Initial.Select(start => start.From.Value));
    }

    [Fact]
    public void A_recurrence_may_run_either_way()
    {
        var model = ModelReader.Parse("""
            kind: map
            define:
              fib[k = 3..20]: fib[k - 1] + fib[k - 2]
              fib[k = 1..2]: 1
              left[k = 1..300]: k + if(k < 300, left[k + 1], 0)
            equations:
              x: fib[20]
              y: left[1]
              z: prod(k = 1..5, k) + sum(i = 1..3, j = i..3, 1) + sum(k = 2..1, x)
            """);
        Assert.Equal([6765, 300 * 301 / 2, 120 + 6], model.Equations.Select(equation => equation.Value));
    }

    [Fact]
    public void A_study_sets_sizes_lists_and_whole_arrays_and_its_resolved_form_keeps_them()
    {
        var study = StudyReader.Parse(Ages + """
            set: {n: 9, w: [1, 1, 1, 1], m: F/2, "m[2]": 7}
            initial: {N: [5, 6, 7, 8]}
            grid: {"w[4]": [3]}
            longrun: {transient: 0, observe: 0}
            stability: true
            columns:
              total: sum(a = 1..n, N[a]*w[a])
              rates: sum(a = 1..n, m[a]) + ogive(0)
              alive: exists(E_N_1)
            """, overrides: [("n", "4"), ("initial_N[1]", "2"), ("w", "[1, 10, 100, 0]")]);
        var point = Assert.Single(new Computed(study).Points);
        Assert.Equal((2 + 60 + 700 + 24, 1), (point["total"], point["alive"]));
        Near(3 * 0.15 + 7 + 0.5, point["rates"], 1e-15);
        Assert.Equal(ResolvedStudy.Identity(study), ResolvedStudy.Identity(StudyReader.Parse(ResolvedStudy.Yaml(study))));
    }

    [Theory]
    [InlineData("1/a", "2/a")]
    [InlineData("0.1*a", "0.2*a")]
    [InlineData("[1, 2, 4]", "[1, 2, 5]")]
    [InlineData("exp(-u)", "exp(-2*u)")]
    [InlineData("every: 2", "every: 3")]
    [InlineData("[9, 1]", "[9, 2]")]
    public void Whatever_changes_rows_changes_the_identity(string before, string after)
    {
        const string Study = Ages + "  events: {cull: {every: 2, set: {N: 0}}}\n  series: {s: {points: [[0, 0], [9, 1]]}}";
        Assert.NotEqual(ResolvedStudy.Identity(StudyReader.Parse(Study)),
            ResolvedStudy.Identity(StudyReader.Parse(Study.Replace(before, after, StringComparison.Ordinal))));
    }

    [Theory]
    [InlineData("N[a = 2..n - 1]: N[a - 1]", "N[a = 2..n - 1]: §N[a - 2]", "There is no N[0], which N[a - 2] is where a = 2.")]
    [InlineData("N[a]*w[a]", "N[a]*§w[a + 1]", "from w[1] to w[3]")]
    [InlineData("N[a]*w[a]", "§N[a/2]*w[a]", "is 1.5 where a = 3")]
    [InlineData("N[a]*w[a]", "N[a]*§w[N[1]]", "does not have one value")]
    [InlineData("3*B*", "3*§N*", "It is an array")]
    [InlineData("n - 1]: N[a - 1]*exp(-Z[a - 1])\n    N", "n]: N[a - 1]*exp(-Z[a - 1])\n    §N", "N[3] is defined twice")]
    [InlineData("Z[a = 1..n]", "Z[a = 1..§k]", "'k' is not a parameter")]
    [InlineData("Z[a = 1..n]", "§Z[a = -1..n]", "negative")]
    [InlineData("Z[a = 1..n]", "§Z[a = 1..1e9]", "more than")]
    [InlineData("Z[a = 1..n]: m[a]", "§Z[a = 1..n]: Z[mod(a, n) + 1]", "Z1 -> Z2 -> Z3 -> Z1")]
    [InlineData("ogive(u): 1/", "§ogive(u): ogive(u - 1)/", "calls itself")]
    [InlineData("ogive(u): 1/", "ogive(u): §v/", "Unknown name 'v'")]
    [InlineData("ogive(u): 1/", "ogive(u): §a/", "Unknown name 'a'")]
    [InlineData("ogive(a - 2)", "§ogive(a, 2)", "takes 1 argument")]
    [InlineData("    B:", "    §Z2: 1\n    B:", "already a definition")]
    [InlineData("0.1*a", "§0.15 - 0.1*a", "m[2] is")]
    [InlineData("0.1*a", "§F*a", "under 'define'")]
    [InlineData("N[a = 1..n]: 1/a", "§N: [1, 2]", "3 elements, but its list has 2")]
    [InlineData("N[a = 1..n]: 1/a", "§N[a = 1..9]: 1", "no variable 'N[4]'")]
    [InlineData("N[a = 1..n]: 1/a", "N: 1\n    §N[2]: 0", "given twice")]
    [InlineData("3*B*exp(-B)", "B §if B < 1 else 1", "if(c, a, b)")]
    [InlineData("nonnegative", "nonnegative\ngrid: {§n: [2, 3]}", "one plain number")]
    [InlineData("nonnegative", "nonnegative\nset: {§n: 10*F}", "one plain number")]
    [InlineData("nonnegative", "nonnegative\ngrid: {§m: [2, 3]}", "It is an array")]
    [InlineData("nonnegative", "nonnegative\nset: {§m: [2, 3]}", "its list has 2")]
    [InlineData("nonnegative", "nonnegative\nset: {m[1]: 2}", "in quotes")]
    public void A_fault_is_reported_once_where_it_was_typed(string before, string after, string advice) =>
        AssertRefused(Ages.Replace(before, after, StringComparison.Ordinal), advice);

    [Fact]
    public void A_short_text_cannot_ask_for_endless_work()
    {
        var doubling = Enumerable.Range(1, 60).Select(i => $"\n    f{i}(u): f{i - 1}(u) + f{i - 1}(u)");
        AssertRefused($"model:\n  kind: map\n  equations: {{x: f60(x)}}\n  define:\n    f0(u): u{string.Concat(doubling)}",
            "too long");
    }

    [Fact]
    public void A_models_name_may_hold_an_underscore() =>
        Assert.Equal("north_sea_cod", ModelReader.Parse("name: north_sea_cod\nkind: map\nequations: {x: x}").Name);
}
