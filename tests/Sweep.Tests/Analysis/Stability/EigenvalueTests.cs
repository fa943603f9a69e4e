using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Sweep.Tests.Support;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Analysis.Stability;

/// <summary>Linear models whose entries come from a table, so that any matrix can be a Jacobian.</summary>
public class EigenvalueTests
{
    private const int Each = 100;
    private readonly Random random = new(1);

    public static TheoryData<string, int> Sizes { get; } = new()
    {
        { "map", 1 }, { "map", 2 }, { "map", 3 }, { "map", 4 }, { "map", 6 }, { "map", 9 },
        { "ode", 1 }, { "ode", 2 }, { "ode", 3 }, { "ode", 4 }, { "ode", 5 }, { "ode", 7 }, { "ode", 12 },
    };

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Every_shape_of_matrix_gets_its_eigenvalues_and_class(string kind, int n)
    {
        var isMap = kind == "map";
        List<Case> cases = [];
        for (var k = 0; k < Each; k++)
        {
            var dense = Dense(n, isMap);
            var sparse = Solved("sparse", dense.Matrix.MapIndexed((i, j, entry) => i == j || random.Next(3) == 0 ? entry : 0));
            cases.AddRange(dense, Rescaled(dense), sparse, Rescaled(sparse), Cyclic(n, isMap), Rescaled(Cyclic(n, isMap)),
                Conjugated(n, isMap, coupled: false, neutral: false), Conjugated(n, isMap, coupled: true, neutral: false),
                Conjugated(n, isMap, coupled: false, neutral: true), Conjugated(n, isMap, coupled: true, neutral: true));
        }
        var faults = cases.Zip(Linearise(kind, n, cases), (known, row) => (known, row, Fault: Fault(known, row, isMap)))
            .Where(result => result.Fault is not null).GroupBy(result => $"{result.known.Shape}: {result.Fault}")
            .Select(group => $"{group.Count()} of {group.Key}, such as {group.First().row}").ToList();
        Assert.True(faults.Count == 0, string.Join("\n", faults));
    }

    private static string? Fault(Case known, Row row, bool isMap)
    {
        var n = known.Values.Length;
        double Growth(Complex z) => isMap ? z.Magnitude : z.Real;
        var (edge, leading) = (isMap ? 1 : 0, known.Values.Max(Growth));
        var found = Enumerable.Range(1, n).Select(k => new Complex(row[$"eig_re_{k}"], row[$"eig_im_{k}"])).ToList();
        if (!(Math.Abs(leading - row["leading"]) <= known.Tolerance))
            return "leading";
        if (found.Zip(found.Skip(1)).Any(pair => Growth(pair.Second) > Growth(pair.First) + 1e-14))
            return "order";
        foreach (var value in known.Values)
        {
            var nearest = found.MinBy(z => (z - value).Magnitude);
            if (!((nearest - value).Magnitude <= known.Tolerance) || !found.Remove(nearest))
                return "eigenvalues";
        }
        if (known.Values.Any(z => Growth(z) == edge))
            return row.Label("class") == "nonhyperbolic" && row["stable"] == 0 && row["m_matrix"] != 1 ? null : "neutrality";
        var unstable = known.Values.Count(z => Growth(z) > edge);
        var shape = known.Values.Any(z => Growth(z) > leading - 1e-12 && Math.Abs(z.Imaginary) < 1e-12) ? "node" : "focus";
        var expected = unstable == 0 ? $"stable-{shape}" : unstable < n ? "saddle" : $"unstable-{shape}";
        return row.Label("class") != expected || row["n_unstable"] != unstable ? $"class is not {expected}"
            : !double.IsNaN(row["m_matrix"]) && row["m_matrix"] != row["stable"] ? "m_matrix" : null;
    }

    private static List<Row> Linearise(string kind, int n, List<Case> cases)
    {
        using var folder = new TempFolder();
        var (indices, path) = (Enumerable.Range(0, n).ToList(), Path.Join(folder.Path, "entries.csv"));
        var entries = indices.SelectMany(i => indices.Select(j => $"a{i}_{j}")).ToList();
        File.WriteAllLines(path, [$"id,{string.Join(',', entries)}",
            .. cases.Select(known => $"m,{string.Join(',', known.Matrix.ToRowMajorArray().Select(entry => $"{entry:E17}"))}")]);
        var rows = new Computed(Inline(kind,
            string.Join(';', indices.Select(i => $"x{i}: {string.Join(" + ", indices.Select(j => $"a{i}_{j}*x{j}"))}")),
            string.Join(", ", indices.Select(i => $"x{i}: 1")), string.Join(", ", entries.Select(name => $"{name}: 1")),
            equilibria: "E0: {}") + $"table: '{path}'\nstability: {{eigenvalues: true, m_matrix: true}}").Equilibria;
        Assert.Equal(cases.Count, rows.Count);
        return rows;
    }

    private static Case Solved(string shape, Matrix<double> a) => new(shape, a, [.. a.Evd().EigenValues], 1e-8);

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();

    private Case Dense(int n, bool isMap)
    {
        var (size, shift) = (Between(0.5, 4) / Math.Sqrt(n), isMap ? 0 : Between(-2, 2));
        return Solved("dense", DenseMatrix.Create(n, n, (i, j) => size * Between(-1, 1) + (i == j ? shift : 0)));
    }

    // A change of units leaves the eigenvalues alone.
    private Case Rescaled(Case known)
    {
        var units = Array.ConvertAll(known.Values, _ => Math.Pow(10, Between(-9, 9)));
        return known with
        {
            Shape = $"scaled {known.Shape}",
            Matrix = known.Matrix.MapIndexed((i, j, a) => a * (units[i] / units[j]))
        };
    }

    // A life cycle, whose eigenvalues are the roots of its weights' product. Their equal moduli can stall the QR algorithm.
    private Case Cyclic(int n, bool isMap)
    {
        var (weights, shift) = (Enumerable.Range(0, n).Select(_ => Between(0.2, 2)).ToArray(), isMap ? 0 : -1);
        var radius = Math.Pow(weights.Aggregate((a, b) => a * b), 1.0 / n);
        return new("cyclic", DenseMatrix.Create(n, n, (i, j) => (i == (j + 1) % n ? weights[j] : 0) + (i == j ? shift : 0)),
            [.. weights.Select((_, k) => Complex.FromPolarCoordinates(radius, 2 * Math.PI * k / n) + shift)], 1e-8);
    }

    // Quarters on a diagonal, each twice and perhaps as a Jordan block, hidden by whole-number shears that round nothing.
    private Case Conjugated(int n, bool isMap, bool coupled, bool neutral)
    {
        double[] choices = isMap
            ? [-1.5, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1.25] : [-3, -2, -1.5, -1, -0.75, -0.5, -0.25, 0.5];
        random.Shuffle(choices);
        choices[0] = neutral ? (isMap ? 1 : 0) : choices[0];
        Matrix<double> a =
            DenseMatrix.Create(n, n, (i, j) => i == j ? choices[i / 2] : coupled && i % 2 == 0 && j == i + 1 ? 1 : 0);
        for (var shear = 0; n > 1 && shear < 2 * n; shear++)
        {
            var (i, sign) = (random.Next(n), 2 * random.Next(2) - 1);
            var j = (i + 1 + random.Next(n - 1)) % n;
            a.SetRow(i, a.Row(i) + sign * a.Row(j));
            a.SetColumn(j, a.Column(j) - sign * a.Column(i));
        }
        // Rounding moves a double defective eigenvalue by its square root.
        return new($"{(neutral ? "neutral " : "")}{(coupled ? "defective" : "repeated")}", a,
            [.. Enumerable.Range(0, n).Select(i => new Complex(choices[i / 2], 0))], coupled ? 1e-5 : 1e-8);
    }

    private sealed record Case(string Shape, Matrix<double> Matrix, Complex[] Values, double Tolerance);
}
