using Sweep.Analysis.Linear;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Stability;

/// <summary>
/// A Jacobian's eigenvalues across lanes. It is split into irreducible blocks while recording; small blocks have closed
/// forms, and the rest go through the QR algorithm, or to <see cref="CarefulSpectrum"/> where that cannot be vouched for.
/// </summary>
internal static class MatrixSpectrum
{
    // Half of a double's digits, relative to the matrix. A leading eigenvalue with fewer is worth the host's time.
    private const double LeadingAccuracy = 1e-8;

    public static Spectrum Of(Estimate[][] jacobian, StabilityRegion region)
    {
        List<Eigenvalue> all = [];
        foreach (var block in Components.Of(jacobian.Length, (i, j) => !jacobian[i][j].IsZero))
        {
            Estimate[][] a = [.. block.Select(i => block.Select(j => jacobian[i][j]).ToArray())];
            all.AddRange(a.Length switch
            {
                // An infinite rate, as Gompertz growth has at 0, is unstable beyond doubt.
                1 => [new(a[0][0].Value, 0, Select(IsFinite(a[0][0].Value), a[0][0].Error, 0))],
                2 => Pair(a),
                4 when Halves(a) is var (even, odd) => Alternating(a, even, odd),
                _ => General(a, region),
            });
        }
        return new(all, All(all.Select(value => value.Re.Is(value.Re) & IsFinite(value.Error))), 0);
    }

    // Two pairs of variables such that each feeds only the other, as the two ages of semelparous species do.
    private static (int[], int[])? Halves(Estimate[][] a)
    {
        for (var partner = 1; partner < 4; partner++)
        {
            int[] even = [0, partner], odd = [.. Enumerable.Range(0, 4).Except(even)];
            if (new[] { even, odd }.All(half => half.All(i => half.All(j => a[i][j].IsZero))))
                return (even, odd);
        }
        return null;
    }

    // Two steps take each half to itself, so the eigenvalues are the square roots of those of a matrix half the size.
    private static Eigenvalue[] Alternating(Estimate[][] a, int[] even, int[] odd) =>
    [
        .. Pair([.. even.Select(i => even.Select(j => a[i][odd[0]] * a[odd[0]][j] + a[i][odd[1]] * a[odd[1]][j]).ToArray())])
        .SelectMany(square =>
        {
            var modulus = square.Modulus;
            var larger = Sqrt(0.5 * (modulus + Abs(square.Re)));
            var smaller = Select(square.Im.Is(0), 0, 0.5 * square.Im / larger);
            var root = new Eigenvalue(Select(square.Re < 0, smaller, larger), Select(square.Re < 0, larger, smaller),
                new Estimate(modulus, square.Error).Root().Error + Epsilon * larger);
            return new[] { root, new(-root.Re, -root.Im, root.Error) };
        }),
    ];

    private static Eigenvalue[] Pair(Estimate[][] a)
    {
        Estimate mean = 0.5 * (a[0][0] + a[1][1]), half = 0.5 * (a[0][0] - a[1][1]), coupling = a[0][1] * a[1][0];
        var discriminant = half * half + coupling;
        var complex = discriminant.Value < 0;
        var root = (discriminant with { Value = Abs(discriminant.Value) }).Root();
        var large = Estimate.Rounded(mean.Value + WithSign(root.Value, mean.Value), mean.Error + root.Error);
        // The smaller root comes from the determinant, or cancellation would lose it.
        var small = (a[0][0] * a[1][1] - coupling) / large;
        small = Estimate.Choose(small.Error < large.Error, small,
            large with { Value = mean.Value - WithSign(root.Value, mean.Value) });
        var im = Select(complex, root.Value, 0);
        Eigenvalue[] pair =
        [
            new(Select(complex, mean.Value, large.Value), im, large.Error),
            new(Select(complex, mean.Value, small.Value), -im, Select(complex, large.Error, small.Error)),
        ];
        // A matrix that is triangular at this point has its eigenvalues exactly, even if one is infinite or they are equal.
        var triangular = (a[0][1].Value.Is(0) & a[0][1].Error.Is(0)) | (a[1][0].Value.Is(0) & a[1][0].Error.Is(0));
        return [.. pair.Select((value, i) => new Eigenvalue(
            Select(triangular, a[i][i].Value, value.Re), Select(triangular, 0, value.Im),
            Select(triangular, Select(IsFinite(a[i][i].Value), a[i][i].Error, 0), value.Error)))];
    }

    private static Eigenvalue[] General(Estimate[][] a, StabilityRegion region)
    {
        var n = a.Length;
        var matrix = Matrix.From([.. a.Select(row => row.Select(entry => entry.Value).ToArray())], n <= QrAlgorithm.Unrolled);
        var qr = new QrAlgorithm(matrix, n);
        var scale = qr.Scale.ToState();
        var inherited = Greatest(a.Select((row, i) => Sum(row.Select((entry, j) => entry.Error * scale[j])) / scale[i]));
        var errors = Errors(qr, inherited + 8 * n * Epsilon * qr.Norm);
        Eigenvalue[] fast = [.. Enumerable.Range(0, n).Select(i => new Eigenvalue(qr.Re[i], qr.Im[i], errors[i]))];

        // Every eigenvalue must be clear of the boundary, and those that may lead must be accurate and plainly real or not.
        var leading = fast.Select(region.Growth).Aggregate(Max);
        var vouched = qr.Converged & All(fast.Select(value =>
        {
            var clear = Abs(region.Margin(value)) > value.Error;
            var trails = region.Growth(value) + value.Error < leading;
            var accurate = value.Error <= LeadingAccuracy * qr.Norm;
            var plain = value.Im.Is(0) | (Abs(value.Im) > value.Error);
            return clear & (trails | (accurate & plain));
        }));

        var result = new StateVar(new(fast.SelectMany(value => new[] { value.Re, value.Im, value.Error })));
        List<(int Row, int Column)> pattern =
            [.. from i in Enumerable.Range(0, n) from j in Enumerable.Range(0, n) where !a[i][j].IsZero select (i, j)];
        Branch(!vouched, () => result.Value = new(OnHost(
            pattern.SelectMany(at => new[] { a[at.Row][at.Column].Value, a[at.Row][at.Column].Error }), 3 * n,
            (entries, found) => CarefulSpectrum.Compute(n, pattern, entries, found))));
        return [.. result.Value.Chunk(3).Select(value => new Eigenvalue(value[0], value[1], value[2]))];
    }

    // A perturbation of the matrix moves an eigenvalue further the closer its neighbours are, up to the fourth root of the
    // perturbation for a fourfold one. The three nearest stand in for a condition number, which would need eigenvectors.
    private static Matrix Errors(QrAlgorithm qr, Real perturbation)
    {
        var errors = new Matrix(qr.Re.Rows, 1, qr.Re.Unrolled);
        var worst = qr.Norm * Sqrt(Sqrt(perturbation / (qr.Norm + Tiny)));
        var reach = Square(qr.OffDiagonal) + Tiny;
        errors.Each(0, errors.Rows, i =>
        {
            var nearest = new StateVar(State.Filled(3, reach));
            errors.Each(0, errors.Rows, j =>
            {
                var gap = Select(i.ToReal().Is(j.ToReal()), reach, Square(qr.Re[i] - qr.Re[j]) + Square(qr.Im[i] - qr.Im[j]));
                for (var rank = 0; rank < 3; rank++)
                    (nearest[rank].Value, gap) = (Min(gap, nearest[rank].Value), Max(gap, nearest[rank].Value));
            });
            var closeness = nearest.Value.Aggregate((Real)1, (product, gap) => product * (gap * (1 / reach)));
            errors[i] = Min(perturbation / Sqrt(closeness), worst);
        });
        return errors;
    }
}
