using MathNet.Numerics.LinearAlgebra.Double;
using Sweep.Analysis.Linear;
using Sweep.Kernels;
using Sweep.Kernels.Simd;
using Sweep.Pipeline;
using Sweep.Reading;
using Sweep.Tests.Gpu;
using Sweep.Tests.Kernels;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis;

/// <summary>Models of more than 64 variables, and very long equations.</summary>
public class SparseModelTests
{
    private const string Before = "[mod(i - 2, n) + 1]", After = "[mod(i, n) + 1]";

    // Between ends held at 0, the k-th sine decays at the rate 4 D sin²(π k / 2 (n + 1)).
    private const string Chain = "u[1]: D*(u[2] - 2*u[1]); u[i = 2..n - 1]: D*(u[i + 1] - 2*u[i] + u[i - 1]);"
        + "u[n]: D*(u[n - 1] - 2*u[n])";

    [Fact]
    public void A_sparse_system_is_solved_as_a_dense_one_is()
    {
        const int Size = 60;
        var random = new Random(1);
        var matrix = DenseMatrix.Create(Size, Size, (i, j) => i == j ? 4 : random.Next(20) == 0 ? random.NextDouble() - 0.5 : 0);
        var entries = matrix.EnumerateIndexed().Where(entry => entry.Item3 != 0).ToList();
        var pattern = new SparsePattern(Size, entries.Select(entry => (entry.Item1, entry.Item2)));
        double[] shifts = [0, 1, 2.5, 7, 30];
        var expected = shifts.Select(shift =>
            (matrix + shift * DenseMatrix.CreateIdentity(Size)).Solve(DenseVector.Create(Size, i => i + 1)).Sum(x => x * x));
        Assert.All(Recorded.Devices, device => Assert.Equal(expected, Recorded.Run(device, shift =>
        {
            var terms = entries.Select(entry => new SparseEntry(entry.Item1, entry.Item2, entry.Item3))
                .Concat(Enumerable.Range(0, Size).Select(i => new SparseEntry(i, i, shift[0])));
            var x = new SparseLu(pattern, terms).Solve(State.Of(Size, i => i + 1));
            return x.Dot(x);
        }, shifts), (a, b) => Math.Abs(a - b) <= 1e-13 * a));
    }

    // The stiff cases would take an explicit solver a million steps.
    [Theory]
    [InlineData(3, "solver: adaptive")]
    [InlineData(3, "solver: rk4, dt: 0.002")]
    [InlineData(1e3, "solver: stiff, max_steps: 3000")]
    [InlineData(1e3, "max_steps: 3000")]
    public void Heat_leaves_a_chain_as_its_modes_say(double d, string options)
    {
        const int N = 80;
        var point = Only(Model("ode", N, Chain, "u[i = 1..n]: sin(pi*i/(n + 1)) + sin(9*pi*i/(n + 1))", $"D: {d}")
            + $"longrun: {{transient: 0, observe: 2, measure: [final, mean], early_exit: false, {options}}}");
        double Modes(int i, Func<double, double> ofRate) =>
            ((int[])[1, 9]).Sum(k => Math.Sin(Math.PI * k * i / (N + 1)) * ofRate(Rate(d, k, N + 1)));
        foreach (var i in (int[])[1, 17, 40, N])
        {
            Near(Modes(i, rate => Math.Exp(-2 * rate)), point[$"final_u{i}"], 1e-6);
            Near(Modes(i, rate => (1 - Math.Exp(-2 * rate)) / (2 * rate)), point[$"mean_u{i}"], 1e-6);
        }
    }

    [Fact]
    public void A_chain_that_fades_as_a_whole_keeps_its_digits_and_its_exponent()
    {
        var point = Only(Model("ode", 70, Chain, "u[i = 1..n]: sin(pi*i/(n + 1))", "D: 500") + "  domain: nonnegative\n"
            + "longrun: {transient: 20, observe: 30, measure: [final, lyapunov], early_exit: false}");
        Near(Math.Sin(Math.PI * 30 / 71) * Math.Exp(-50 * Rate(500, 1, 71)), point["final_u30"], 1e-4);
        Near(-Rate(500, 1, 71), point["lyapunov"], 1e-4);
    }

    // Eliminating a lattice fills entries in.
    [Fact]
    public void A_stiff_lattice_evens_out_and_decays_as_one_cell_does()
    {
        const string Around = "u[mod(i, n) + 1, j] + u[mod(i - 2, n) + 1, j] + u[i, mod(j, n) + 1] + u[i, mod(j - 2, n) + 1]";
        var point = Only(Model("ode", 9, $"u[i = 1..n, j = 1..n]: 1e5*({Around} - 4*u[i, j]) - u[i, j]^2",
            "u[i = 1..n, j = 1..n]: 1 + cos(2*pi*(i + 2*j)/n)/1000")
            + "longrun: {transient: 3, observe: 0, max_steps: 2000, measure: final}");
        Near(1 / 4.0, point["final_u4_7"], 1e-6);
    }

    // Its Jacobian has 22,500 entries. Each variable closes on the mean at the rate k, and the mean decays at the rate 1.
    [Fact]
    public void A_stiff_mean_field_is_sparse()
    {
        var computed = new Computed(Model("ode", 150, "x[i = 1..n]: k*(M - x[i]) - M", "x[i = 1..n]: i", "k: 1")
            + "  define:\n    M: sum(j = 1..n, x[j])/n\ngrid: {k: [2, 1e7]}\n"
            + "longrun: {solver: stiff, transient: 1, observe: 0, max_steps: 2000, measure: final}");
        Assert.All(computed.Points, point => Near(75.5 / Math.E + 74.5 * Math.Exp(-point["k"]), point["final_x150"], 1e-7));
    }

    // The uniform mode is one patch alone. In a dde of one patch, x = 1 is stable while r < π / 2.
    [Theory]
    [InlineData("map", "x[i] + r*x[i]*(1 - x[i])", 0.5, 2.2)]
    [InlineData("dde", "r*x[i]*(1 - x[i](t - 1))", 1, 1.8)]
    public void A_ring_rests_or_cycles_as_one_patch_does(string kind, string growth, double resting, double cycling)
    {
        var points = new Computed(Model(kind, 66, $"x[i = 1..n]: {growth} + 0.05*(x{After} - x[i])", "x[i = 1..n]: 0.5", "r: 1")
            + $"grid: {{r: [{resting}, {cycling}]}}\n"
            + $"longrun: {{transient: 100, observe: 20, {(kind == "map" ? "" : "max_steps: 20000")}}}").Points;
        Assert.Equal("fixed-point", points[0].Label("attractor"));
        Near(1, points[0]["mean_x66"], 1e-6);
        Assert.NotEqual("fixed-point", points[1].Label("attractor"));
        Assert.InRange(points[1]["max_x9"] - points[1]["min_x9"], 0.3, 3);
    }

    // A start that is the same in every cell stays so, and so comes to the equilibrium even where Turing's modes grow.
    [Fact]
    public void A_brusselator_ring_has_the_stability_of_its_modes()
    {
        const int N = 34;
        string Flux(string name) => $"({name}{Before} - 2*{name}[i] + {name}{After})";
        var computed = new Computed(Model("ode", N,
                $"x[i = 1..n]: 2 - (b + 1)*x[i] + x[i]^2*y[i] + {Flux("x")}; y[i = 1..n]: b*x[i] - x[i]^2*y[i] + 8*{Flux("y")}",
                "x[i = 1..n]: 1; y[i = 1..n]: 1", "b: 1")
            + "  equilibria:\n    E:\n      x[i = 1..n]: 2\n      y[i = 1..n]: b/2\ngrid: {b: [2, 3.5]}\nstability: true\n"
            + "longrun: {transient: 50, observe: 10, max_steps: 5000}");
        foreach (var point in computed.Points)
        {
            var b = point["b"];
            var leading = Enumerable.Range(0, N).Select(k => Rate(1, 2 * k, N)).Max(q =>
            {
                var (trace, determinant) = (b - 5 - 9 * q, (b - 1 - q) * (-4 - 8 * q) + 4 * b);
                return trace / 2 + Math.Sqrt(Math.Max(trace * trace / 4 - determinant, 0));
            });
            Near(leading, point["leading"], 1e-9);
            Assert.Equal(leading < 0, point.Label("attractor") == "fixed-point");
            Assert.Equal(leading < 0 ? "E" : null, point.Label("reached"));
        }
        Assert.Equal([1, 0], computed.Points.Select(point => point["n_stable"]));
    }

    // Each patch loses what the mean gains, so the total is kept, and the eigenvalues within it are -1 - 4 sin²(π k / n).
    [Fact]
    public void Stability_is_that_within_a_total()
    {
        var point = Only(Model("ode", 70, $"x[i = 1..n]: M - x[i] + x{Before} - 2*x[i] + x{After}", "x[i = 1..n]: 2*i - 1")
            + "  define:\n    M: sum(j = 1..n, x[j])/n\n  equilibria:\n    E:\n      x[i = 1..n]: n\n");
        Near(-1 - Rate(1, 2, 70), point["leading"], 1e-10);
        Assert.Equal(("fixed-point", "E"), (point.Label("attractor"), point.Label("reached")));
    }

    // Oscillators lock at the phases asin(ω / K r), where r is the mean of those phases' cosines (Kuramoto 1984).
    [Fact]
    public void Oscillators_lock_to_their_mean_field()
    {
        const int N = 80;
        var point = Only(Model("ode", N, "a[i = 1..n]: (2*i - n - 1)/n + 3*(S*cos(a[i]) - C*sin(a[i]))", "a[i = 1..n]: sin(i)")
            + "  define:\n    C: sum(j = 1..n, cos(a[j]))/n\n    S: sum(j = 1..n, sin(a[j]))/n\n"
            + "longrun: {solver: adaptive, transient: 20, observe: 0, measure: [final, attractor], max_steps: 5000}");
        static double Phase(int i, double r) => Math.Asin((2.0 * i - N - 1) / N / (3 * r));
        var order = Bisect(r => Enumerable.Range(1, N).Average(i => Math.Cos(Phase(i, r))) - r, 0.5, 1);
        Assert.All((int[])[1, 33, N], i =>
            Near(Phase(i, order) - Phase(2, order), point[$"final_a{i}"] - point["final_a2"], 1e-6));
        // Turning all the phases together is neutral, which only the eigenvalues can tell from a slow escape.
        Assert.Equal("fixed-point", point.Label("attractor"));
    }

    // Functions of functions, powers with two exponents, and arguments that are fixed.
    [Fact]
    public void Functions_in_loops_have_their_values()
    {
        const string Terms = "exp(-sin(x*k/n)) + (x + k)^p - (x + k)^0.3 + (2*x + k)^0.7 + log(k + p)";
        var computed = new Computed(Model("map", 40, $"x: sum(k = 1..n, {Terms})", "x: 0.4", "p: 1")
            + "grid: {p: [0.5, 1.25]}\nlongrun: {transient: 1, observe: 0, measure: final}");
        Assert.All(computed.Points, point => Near(
            Enumerable.Range(1, 40).Sum(k => Math.Exp(-Math.Sin(0.01 * k)) + Math.Pow(0.4 + k, point["p"])
                - Math.Pow(0.4 + k, 0.3) + Math.Pow(0.8 + k, 0.7) + Math.Log(k + point["p"])), point["final_x"], 1e-13));
    }

    [Theory]
    [InlineData("adaptive")]
    [InlineData("stiff")]
    public void An_equation_of_many_terms_has_its_solution(string solver)
    {
        var point = Only(Model("ode", 600, "x: -sum(k = 1..n, k*x^2)/(n*(n + 1)/2)", "x: 1")
            + $"longrun: {{solver: {solver}, transient: 0, observe: 3, measure: [final, mean]}}");
        Near(0.25, point["final_x"], 1e-7);
        Near(Math.Log(4) / 3, point["mean_x"], 1e-7);
    }

    [Theory]
    [InlineData("ode", 65, "stability: true", "The search for equilibria takes up to 64 variables, and 'trial' has 65.")]
    [InlineData("ode", 65, "longrun: false", "The search for equilibria takes up to 64")]
    [InlineData("map", 257, "stability: true", "The stability analysis takes up to 256")]
    [InlineData("ode", 65, "  equilibria: {E: {}}\nstability: {m_matrix: true}", "'m_matrix' takes up to 64")]
    [InlineData("ode", 65, "longrun: true\nclaims: {c: reached(E0)}", "has no equilibrium 'E0'")]
    [InlineData("ode", 1025, "", "limit is 1024")]
    public void What_cannot_serve_a_size_is_refused_as_the_study_is_read(string kind, int n, string keys, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() =>
            StudyReader.Parse(Model(kind, n, "x[i = 1..n]: -x[i]/2", "x[i = 1..n]: 1") + keys)).Message);

    [Fact]
    public void A_dense_jacobian_is_refused() => Assert.Contains("too dense", Assert.Throws<InputException>(() =>
        StudyReader.Parse(Model("ode", 145, "x[i = 1..n]: -sum(j = 1..n, (i + j/200)*x[j])", "x[i = 1..n]: 1"))).Message);

    [Fact]
    public void A_study_that_names_no_analysis_gets_those_that_can_serve_it()
    {
        var study = StudyReader.Parse(Model("ode", 1024, "x[i = 1..n]: -x[i]", "x[i = 1..n]: 1"));
        Assert.True(study is { Stability: null, LongRun: not null });
        Assert.Contains(study.Warnings, warning => warning.ToString().Contains("only the long run"));
    }

    [Fact]
    public void A_large_model_can_be_inspected()
    {
        var folder = Directory.CreateTempSubdirectory();
        var path = Path.Join(folder.FullName, "chain.yaml");
        File.WriteAllText(path, "kind: map\nequations:\n  x[i = 1..70]: (x[i] + i)/2\ninitial:\n  x[i = 1..70]: 0");
        var study = StudyReader.ForModel(path);
        folder.Delete(recursive: true);
        var point = new Inspection(study, Backend.On(new SimdDevice()));
        Assert.Empty(point.Equilibria);
        Near(70, point.Findings.Single(cell => cell.Column.Name == "final_x70").Value, 1e-12);
    }

    [Theory]
    [InlineData("map")]
    [InlineData("auto")]
    [InlineData("dde")]
    [InlineData("search")]
    [InlineData("large")]
    public void The_interpreter_gives_the_bits_of_compiled_code(string name) => Assert.Equal(
        new Computed(Trials.Studies[name], new SimdDevice { Interprets = false }).Text,
        new Computed(Trials.Studies[name], new SimdDevice { Interprets = true }).Text);

    private static double Rate(double d, int k, int n) => 4 * d * Math.Pow(Math.Sin(Math.PI * k / (2 * n)), 2);

    private static string Model(string kind, int n, string equations, string initial, string parameters = "")
    {
        static string Lines(string entries) => string.Concat(entries.Split(';').Select(entry => $"    {entry.Trim()}\n"));
        return $"model:\n  name: trial\n  kind: {kind}\n  parameters: {{n: {n}, {parameters}}}\n"
            + $"  equations:\n{Lines(equations)}  initial:\n{Lines(initial)}";
    }
}
