using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Linear;

/// <summary>
/// The eigenvalues of a real matrix in each lane: balancing, reduction to Hessenberg form and Francis's double-shift QR
/// steps (Golub and Van Loan 2013, sections 7.4 and 7.5), all by plane rotations.
/// </summary>
internal sealed class QrAlgorithm
{
    /// <summary>The largest size whose loops are unrolled.</summary>
    public const int Unrolled = 4;

    private const int MostSteps = 60;

    // Below this the squares of a rotation underflow, and what it would remove is far below rounding.
    private const double LeastRadius = 1e-150;

    private readonly Matrix h;
    private readonly Uniform n;

    /// <summary>Works in place on the leading <paramref name="size"/> rows and columns.</summary>
    public QrAlgorithm(Matrix matrix, Uniform size)
    {
        (h, n) = (matrix, size);
        (Scale, Re, Im) = (Column(), Column(), Column());
        Balance();
        OffDiagonal = Sqrt(h.Sum(0, n, i => h.Sum(0, n, j => Select(i.ToReal().Is(j.ToReal()), 0, Square(h[i, j])))));
        Norm = Sqrt(Square(OffDiagonal) + h.Sum(0, n, i => Square(h[i, i])));
        h.Each(0, n - 2, k => h.Each(k + 2, n, i => If(h.Unrolled ? !h[i, k].IsZero : !h[i, k].Is(0), () =>
        {
            Rotate(k + 1, i, h[k + 1, k], h[i, k], k, n, n);
            h[i, k] = 0;
        })));
        var converged = new Flag(IsFinite(Norm));
        h.Each(0, n - 2, done => Deflate(n - done, converged));
        Converged = converged.Value;
        ReadEigenvalues();
    }

    /// <summary>Balancing multiplied entry (i, j) by Scale[j] / Scale[i].</summary>
    public Matrix Scale { get; }
    public Matrix Re { get; }
    public Matrix Im { get; }

    /// <summary>The Frobenius norm of the balanced matrix, and of it without its diagonal.</summary>
    public Real Norm { get; }
    public Real OffDiagonal { get; }
    public Mask Converged { get; }

    private Matrix Column() => new(h.Rows, 1, h.Unrolled);

    // Osborne's iteration with powers of two (Parlett and Reinsch 1969, section 1).
    private void Balance()
    {
        h.Each(0, n, i => Scale[i] = 1);
        var (changed, sweeps) = (new Flag(true), new Var(0));
        While(() => changed.Value & (sweeps.Value < 24), () =>
        {
            (changed.Value, sweeps.Value) = (false, sweeps.Value + 1);
            h.Each(0, n, i =>
            {
                var diagonal = h[i, i];
                h[i, i] = 0;
                Real row = h.Sum(0, n, j => Abs(h[i, j])), column = h.Sum(0, n, j => Abs(h[j, i]));
                var gap = Exponent(row) - Exponent(column);
                var power = Select((Abs(gap) > 1) & (Min(row, column) > 0), Clamp(Round(0.5 * gap), -500, 500), 0);
                Real up = ScaleB(1, power), down = ScaleB(1, -power);
                h.Each(0, n, j => h[i, j] *= down);
                h.Each(0, n, j => h[j, i] *= up);
                (h[i, i], Scale[i]) = (diagonal, Scale[i] * up);
                changed.Value |= !power.Is(0);
            });
        });
    }

    // Iterates on the leading m rows until their last one or two split off.
    private void Deflate(Uniform m, Flag converged)
    {
        Mask Negligible(Real entry) => Abs(entry) <= Epsilon * Norm;
        Mask Joined() => !(Negligible(h[m - 1, m - 2]) | Negligible(h[m - 2, m - 3]));

        var steps = new Var(0);
        While(() => converged.Value & Joined(), () =>
        {
            steps.Value += 1;
            converged.Value = steps.Value < MostSteps;
            h.Each(1, m, k => h[k, k - 1] = Select(Negligible(h[k, k - 1]), 0, h[k, k - 1]));
            Real a = h[m - 2, m - 2], d = h[m - 1, m - 1];
            // A cyclic matrix, such as a semelparous life cycle's, is a fixed point of the usual shifts.
            var stalled = Floor(steps.Value / 8).Is(steps.Value / 8);
            var kick = Abs(h[m - 1, m - 2]) + Abs(h[m - 2, m - 3]);
            var centre = d + 0.75 * kick;
            Step(m, Select(stalled, centre, a), Select(stalled, centre, d),
                Select(stalled, -0.4375 * Square(kick), h[m - 2, m - 1] * h[m - 1, m - 2]));
        });
    }

    // One implicit step, whose shifts are the roots of (x - a)(x - d) - bc. A bulge starts afresh below each split, so
    // lanes that have split in different places need no different loops.
    private void Step(Uniform m, Real a, Real d, Real bc)
    {
        if (h.Unrolled)
            h.Each(2, m, i => h.Each(0, i - 1, j => h[i, j] = 0));

        void Chase(Uniform k, bool first)
        {
            var before = first ? k : k - 1;
            Real x = first ? 0 : h[k, before], y = first ? 0 : h[k + 1, before], z = first ? 0 : h[k + 2, before];
            var fresh = x.Is(0) & y.Is(0) & z.Is(0);
            Real top = h[k, k], below = h[k + 1, k];
            x = Select(fresh, (top - a) * (top - d) - bc + h[k, k + 1] * below, x);
            y = Select(fresh, below * (top - a + (h[k + 1, k + 1] - d)), y);
            z = Select(fresh, below * h[k + 2, k + 1], z);
            var reach = Uniform.From(Min((k + 4).ToReal(), m.ToReal()));
            Rotate(k, k + 1, x, Rotate(k + 1, k + 2, y, z, before, m, reach), before, m, reach);
            if (!first)
                h[k + 1, before] = h[k + 2, before] = 0;
        }

        Chase(0, first: true);
        h.Each(1, m - 2, k => Chase(k, first: false));
        Rotate(m - 2, m - 1, h[m - 2, m - 3], h[m - 1, m - 3], m - 3, m, m);
        h[m - 1, m - 3] = 0;
    }

    // The similarity in the plane (p, q) that turns (x, y) into (r, 0), over the columns and rows that it can change.
    private Real Rotate(Uniform p, Uniform q, Real x, Real y, Uniform firstColumn, Uniform columns, Uniform rows)
    {
        var r = Sqrt(x * x + y * y);
        var inverse = 1 / r;
        var idle = y.Is(0) | (r < LeastRadius);
        Real c = Select(idle, 1, x * inverse), s = Select(idle, 0, y * inverse);
        (Real, Real) Turn(Real u, Real v) => (c * u + s * v, c * v - s * u);
        h.Each(firstColumn, columns, j => (h[p, j], h[q, j]) = Turn(h[p, j], h[q, j]));
        h.Each(0, rows, i => (h[i, p], h[i, q]) = Turn(h[i, p], h[i, q]));
        return Select(idle, x, r);
    }

    private void ReadEigenvalues()
    {
        h.Each(0, n, i => Re[i] = h[i, i]);
        h.Each(0, n - 1, i =>
        {
            var pair = Abs(h[i + 1, i]) > Epsilon * Norm;
            Real mean = 0.5 * (h[i, i] + h[i + 1, i + 1]), half = 0.5 * (h[i, i] - h[i + 1, i + 1]);
            var discriminant = half * half + h[i, i + 1] * h[i + 1, i];
            var root = Sqrt(Abs(discriminant));
            Real along = Select(discriminant < 0, 0, root), across = root - along;
            (Re[i], Re[i + 1]) = (Select(pair, mean + along, Re[i]), Select(pair, mean - along, Re[i + 1]));
            (Im[i], Im[i + 1]) = (Select(pair, across, Im[i]), Select(pair, -across, 0));
        });
    }
}
