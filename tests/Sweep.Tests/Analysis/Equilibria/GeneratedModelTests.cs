using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Sweep.Studies;
using Xunit.Abstractions;
using static Sweep.Tests.Analysis.Systems;
using Polynomial = System.Collections.Generic.Dictionary<string, double>;

namespace Sweep.Tests.Analysis.Equilibria;

/// <summary>
/// Random models whose roots are known by construction, written in u0, u1 and so on. The variables are x0 = s0 u0, x1 = s1 u1,
/// with units from 1e-30 to 1e30, and the start says nothing of those.
/// </summary>
public class GeneratedModelTests(ITestOutputHelper output)
{
    private const int Points = 96;

    // Each equation mixes polynomials in linear forms of the variables, multiplied out so that no factor shows.
    [Theory]
    [InlineData(2, 2, 6, 0.9)]
    [InlineData(2, 3, 6, 0.9)]
    [InlineData(3, 2, 4, 0)]
    [InlineData(4, 2, 2, 0)]
    public void Dense_polynomials(int n, int degree, int models, double share) => Check(models, share, random =>
    {
        var all = Enumerable.Range(0, n).ToArray();
        Matrix<double> forms = Mixing(random, n), mix = Mixing(random, n);
        var zeros = Array.ConvertAll(all, _ =>
            Enumerable.Range(0, degree).Select(k => 1.5 * (k - 0.5 * degree) + random.NextDouble()).ToArray());
        Polynomial Form(int i, double zero) =>
            all.ToDictionary(j => $"{j}", j => forms[i, j]).Append(new("", -zero)).ToDictionary();
        var parts = Array.ConvertAll(all, i => zeros[i].Select(zero => Form(i, zero)).Aggregate(Product));
        string Equation(int i) => string.Join(" + ", parts[0].Keys.Select(powers =>
            $"({Text(all.Sum(j => mix[i, j] * parts[j][powers]))})" + string.Concat(powers.Select(k => $"*u{k}"))));
        return new("real", Array.ConvertAll(all, Equation),
            [.. Combinations(zeros).Select(values => forms.Solve(DenseVector.OfArray(values)).ToArray())]);
    });

    // Each gene is bistable alone, and is also driven by the imbalance of the one before.
    [Theory]
    [InlineData(1, 0.99)]
    [InlineData(2, 0.9)]
    [InlineData(3, 0)]
    public void Hill_networks(int n, double share) => Check(4, share, random =>
    {
        var genes = Enumerable.Range(0, n).Select(i =>
        {
            var (leak, top, hill) = (0.05 + 0.1 * random.NextDouble(), 2.2 + random.NextDouble(), 3 + 3 * random.NextDouble());
            var rate = $"({Text(leak)} + {Text(top)}*u{i}^{Text(hill)}/(1 + u{i}^{Text(hill)}) - u{i})";
            return (Rate: rate, Zeros: Scan(u => leak + top / (1 + Math.Pow(u, -hill)) - u, 0, 4));
        }).ToArray();
        return new("nonnegative",
            [.. genes.Select((gene, i) => i == 0 ? gene.Rate : $"{gene.Rate} + {genes[i - 1].Rate}/(2 + u{i}^2)")],
            Combinations([.. genes.Select(gene => gene.Zeros)]));
    });

    // The roots of a saturating network are those of its linear pieces that lie in their own piece.
    [Theory]
    [InlineData(2, 0.99)]
    [InlineData(3, 0.9)]
    [InlineData(4, 0)]
    public void Piecewise_linear_networks(int n, double share) => Check(4, share, random =>
    {
        var all = Enumerable.Range(0, n).ToArray();
        var weights = DenseMatrix.Create(n, n, (i, j) => (i == j ? 2 : 0) + random.NextDouble() - 0.5);
        var inputs = Array.ConvertAll(all, _ => random.NextDouble() - 0.5);
        var roots =
            from piece in Combinations([.. all.Select(_ => new[] { -1.0, 0, 1 })])
            let u = DenseMatrix.Create(n, n, (i, j) => (i == j ? 1 : 0) - (piece[j] == 0 ? weights[i, j] : 0))
                .Solve(DenseVector.OfArray(inputs) + weights * DenseVector.OfArray(piece))
            where all.All(i => piece[i] == 0 ? Math.Abs(u[i]) < 1 : piece[i] * u[i] > 1)
            select u.ToArray();
        string Equation(int i) =>
            $"{Text(inputs[i])} - u{i}" + string.Concat(all.Select(j => $" + ({Text(weights[i, j])})*max(-1, min(u{j}, 1))"));
        return new("real", Array.ConvertAll(all, Equation), [.. roots]);
    });

    // A membrane with an inward and an outward current, whose gates open at rates with a removable singularity.
    [Fact]
    public void Conductance_models() => Check(6, 0.99, random =>
    {
        double Between(double low, double high) => Math.Round(low + (high - low) * random.NextDouble(), 3);
        var (inward, outward, first, second) = (Between(5, 30), Between(1, 10), Between(30, 45), Between(10, 30));
        static double Gate(double v, double half) => 1 / (1 + 4 * Math.Exp(-(v + 65) / 18) * (1 - Math.Exp(-(v + half) / 10))
            / (0.1 * (v + half)));
        string Kinetics(string gate, double half) =>
            $"0.1*(u0 + {Text(half)})/(1 - exp(-(u0 + {Text(half)})/10))*(1 - {gate}) - 4*exp(-(u0 + 65)/18)*{gate}";
        double Current(double v) =>
            -(v + 70) - inward * Math.Pow(Gate(v, first), 3) * (v - 55) - outward * Math.Pow(Gate(v, second), 4) * (v + 90);
        return new("real",
            [
                $"-(u0 + 70) - {Text(inward)}*u1^3*(u0 - 55) - {Text(outward)}*u2^4*(u0 + 90)",
                Kinetics("u1", first), Kinetics("u2", second),
            ],
            [.. Scan(Current, -90.00017, 55).Select(v => new[] { v, Gate(v, first), Gate(v, second) })]);
    });

    // Each stock is harvested at one of two rates, so its rate jumps across 0 at a threshold that is no root.
    [Fact]
    public void Jumps() => Check(4, 0.99, random =>
    {
        var (threshold, steps) = (0.3 + 0.5 * random.NextDouble(), 3 + random.Next(4));
        List<double[]> roots = [[0, 0.5]];
        roots.AddRange(threshold < 0.55 ? [[0.55, 0.5]] : []);
        return new("nonnegative",
            [$"u0*(1 - u0) - if(u0 > {Text(threshold)}, 0.45*u0, 0)", $"if(u1 < 1, 0.5, 0.99) - u1 - floor(u1/2)*{steps}"],
            roots);
    });

    private static Matrix<double> Mixing(Random random, int n) =>
        DenseMatrix.Create(n, n, (i, j) => (i == j ? 1.5 : 0) + 1.4 * (random.NextDouble() - 0.5));

    // A monomial is its variables' digits in order.
    private static Polynomial Product(Polynomial a, Polynomial b) =>
        (from p in a from q in b group p.Value * q.Value by string.Concat((p.Key + q.Key).Order()))
        .ToDictionary(like => like.Key, like => like.Sum());

    private static List<double[]> Combinations(double[][] choices) => choices.Aggregate((List<double[]>)[[]],
        (heads, values) => [.. from head in heads from value in values select (double[])[.. head, value]]);

    private static double[] Scan(Func<double, double> f, double start, double end)
    {
        const int Steps = 20_000;
        double At(int k) => start + (end - start) * k / Steps;
        return [.. Enumerable.Range(0, Steps).Where(k => f(At(k)) * f(At(k + 1)) < 0).Select(k => Bisect(f, At(k), At(k + 1)))];
    }

    private void Check(int models, double share, Func<Random, Generated> generate)
    {
        var proved = 0.0;
        for (var seed = 0; seed < models; seed++)
        {
            var (domain, equations, roots) = generate(new(seed));
            string Each(Func<int, string> entry) => string.Join(", ", Enumerable.Range(0, equations.Length).Select(entry));
            var computed = new Computed($$$"""
                model:
                  kind: ode
                  domain: {{{domain}}}
                  parameters: { {{{Each(i => $"s{i}: 1")}}} }
                  define: { {{{Each(i => $"u{i}: x{i}/s{i}")}}} }
                  equations: { {{{Each(i => $"x{i}: 's{i}*({equations[i]})'")}}} }
                sample: {count: {{{Points}}}, over: { {{{Each(i => $"s{i}: {{from: 1e-30, to: 1e30, scale: log}}")}}} }}
                stability: true
                """);
            var listed = computed.Equilibria.ToLookup(row => row["point"]);
            foreach (var point in computed.Points)
            {
                var found = listed[point["point"]]
                    .Select(row => equations.Select((_, i) => row[$"x{i}"] / point[$"s{i}"]).ToArray());
                static bool Same(double[] a, double[] b) => a.Zip(b).All(pair => Math.Abs(pair.First - pair.Second) < 1e-8);
                Assert.True(roots.Count == found.Count() && roots.TrueForAll(root => found.Any(x => Same(x, root))),
                    $"Model {seed} has {roots.Count} roots, but {found.Count()} are listed at {point}");
                proved += point["all_equilibria"] / (Points * models);
            }
        }
        output.WriteLine($"Proved at {proved:P1} of points.");
        Assert.InRange(proved, share, 1.000001);
    }

    private sealed record Generated(string Domain, string[] Equations, List<double[]> Roots);
}
