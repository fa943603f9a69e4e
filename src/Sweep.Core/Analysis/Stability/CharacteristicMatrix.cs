using Sweep.Analysis.Linear;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Stability;

/// <summary>λ I - A₀ - Σ Aₖ exp(-λ τₖ), which is singular at the characteristic roots of a linearised dde.</summary>
internal sealed class CharacteristicMatrix
{
    // exp of this leaves room to multiply by a rate without overflow.
    private const double LargestExponent = 600;

    // The widest ratios of units that balancing may assume. They keep a reducible matrix's weights from reaching 0 or infinity.
    private const double LeastUnit = 1e-30, MostImbalance = 1e8;

    // Newton's method has converged if its last step is this share of the way that it was allowed to go.
    private const double Converged = 1e-4;

    private readonly Estimate[][][] jacobians;

    public CharacteristicMatrix(Estimate[][][] all, State delays)
    {
        (Size, Delays) = (all[0].Length, delays);
        // An entry on no cycle of influence leaves the determinant alone, and would only cost nodes.
        var blocks = Components.Of(Size, (i, j) => all.Any(a => !a[i][j].IsZero));
        jacobians = [.. all.Select(a => a.Select((row, i) =>
            row.Select((entry, j) => blocks.Find(block => block.Contains(i))!.Contains(j) ? entry : 0).ToArray()).ToArray())];
        State[][] values = [.. jacobians.Select(a => a.Select(row => new State(row.Select(entry => entry.Value))).ToArray())];
        (Present, Delayed) = (values[0], values[1..]);
        Rate = Sum(values.SelectMany(a => a.SelectMany(row => row.Select(Abs))));
        LongestDelay = Greatest(Delayed.Select((a, k) => Select(Greatest(a.Select(row => row.MaxNorm)) > 0, delays[k], 0)));
    }

    public int Size { get; }
    public State Delays { get; }
    public State[] Present { get; }
    public State[][] Delayed { get; }

    /// <summary>The sum of all entries' magnitudes.</summary>
    public Real Rate { get; }

    /// <summary>The longest delay that acts at this point.</summary>
    public Real LongestDelay { get; }

    /// <summary>
    /// A bound on |Im λ| for roots with Re λ ≥ <paramref name="re"/>. They lie in Gershgorin's discs about A₀'s diagonal, in
    /// whatever units, and an iteration like the power method seeks the units in which the discs reach least high.
    /// </summary>
    public Real Frequency(Real re)
    {
        var gains = Delays.Map(delay => Exponential.Exp(Min(-re * delay, LargestExponent)));
        State[] magnitudes = [.. Present.Select((row, i) =>
            State.Of(Size, j => (i == j ? 0 : Abs(row[j])) + Sum(Delayed.Select((a, k) => Abs(a[i][j]) * gains[k]))))];
        var damping = State.Of(Size, i => Max(re - Present[i][i], 0));
        var (v, bound) = (new StateVar(State.Filled(Size, 1)), new Var(double.PositiveInfinity));
        For(0, Size == 1 ? 1 : 16, _ =>
        {
            var image = new State(magnitudes.Select(row => row.Dot(v.Value)));
            var heights = (image / v.Value).Zip(damping, (radius, gap) => Sqrt(Max(0, (radius - gap) * (radius + gap))));
            bound.Value = Min(heights.MaxNorm, bound.Value);
            // The geometric mean with the last vector stops the iteration from cycling.
            var next = State.Of(Size, i => Sqrt(image[i] * v[i].Value / (Sqrt(Square(bound.Value) + Square(damping[i])) + Tiny)));
            v.Value = (ScaledLu.Normaliser(next.MaxNorm) * next).Map(x => Max(x, LeastUnit));
        });
        return bound.Value;
    }

    /// <summary>
    /// Polishes a root by Newton's method in the form of nonlinear inverse iteration (Ruhe 1973, section 2). It is NaN if that
    /// moves it further than <paramref name="reach"/>, which means that it was an artefact of collocation.
    /// </summary>
    public Eigenvalue Refine(Real startRe, Real startIm, Real reach)
    {
        var (re, im, step, error) = (new Var(startRe), new Var(startIm), new Var(double.PositiveInfinity), new Var(0));
        // A complex vector is its real parts and then its imaginary parts.
        var v = new StateVar(State.Of(2 * Size, i => i < Size ? 0.5 + Numerics.Generic(i) : 0));
        var steps = new Var(0);
        While(() => IsFinite(re.Value) & ((steps.Value < 2) | (step.Value > error.Value)) & (steps.Value < 40), () =>
        {
            var factors = Delays.Select(delay =>
            {
                var size = Exponential.Exp(Min(-re.Value * delay, LargestExponent));
                var turn = Trigonometric.Of(im.Value * delay);
                return (Size: size, Re: size * turn.Cos, Im: -size * turn.Sin);
            }).ToArray();
            var lu = new Lu(RealForm((i, j) => (
                (i == j ? re.Value + Nudge(re.Value) : 0) - Present[i][j]
                    - Sum(Delayed.Select((a, k) => a[i][j] * factors[k].Re)),
                (i == j ? im.Value : 0) - Sum(Delayed.Select((a, k) => a[i][j] * factors[k].Im)))));
            var slope = RealForm((i, j) => (
                (i == j ? 1 : 0) + Sum(Delayed.Select((a, k) => a[i][j] * Delays[k] * factors[k].Re)),
                Sum(Delayed.Select((a, k) => a[i][j] * Delays[k] * factors[k].Im))));
            var u = lu.Solve(new State(slope.Select(row => row.Dot(v.Value))));

            // The step is (u* v) / (u* u). The first only finds the eigenvector.
            var length = u.Dot(u);
            var moves = (steps.Value > 0) & (length > 0) & IsFinite(length);
            var byRe = Select(moves, u.Dot(v.Value) / length - Nudge(re.Value), 0);
            var byIm = Select(moves,
                (u.Slice(0, Size).Dot(v.Value.Slice(Size, Size)) - u.Slice(Size, Size).Dot(v.Value.Slice(0, Size))) / length, 0);
            (re.Value, im.Value, step.Value) = (re.Value - byRe, im.Value - byIm, Abs(byRe) + Abs(byIm));
            v.SetWhere((length > 0) & IsFinite(length), 1 / Sqrt(length) * u);
            error.Value =
                8 * (Disturbance([1, .. factors.Select(factor => factor.Size)]) + Epsilon * (Abs(re.Value) + Abs(im.Value)));
            steps.Value += 1;
        });
        var genuine = (Abs(re.Value - startRe) + Abs(im.Value - startIm) <= reach)
            & (step.Value <= Converged * reach + error.Value);
        return new(Select(genuine, re.Value, double.NaN), im.Value, error.Value + 4 * step.Value);
    }

    // Keeps the matrix from being exactly singular at an exact root, where the solver would drop the eigenvector.
    private Real Nudge(Real re) => 4 * Epsilon * (Abs(re) + Rate / (Size * Size));

    // The entries' errors as they would be in a balanced matrix: each weighed with its mirror image where it has one.
    private Real Disturbance(Real[] gains)
    {
        Real Total(int i, int j, Func<Estimate, Real> part) => Sum(jacobians.Select((a, k) => part(a[i][j]) * gains[k]));
        Real Doubt(int i, int j) => Total(i, j, entry => entry.Error + Epsilon * Abs(entry.Value));
        Real Magnitude(int i, int j) => Total(i, j, entry => Abs(entry.Value));
        return Greatest(Enumerable.Range(0, Size).Select(i => Sum(Enumerable.Range(0, Size).Select(j =>
            i == j || Magnitude(j, i).IsZero
                ? Doubt(i, j) : Doubt(i, j) * Min(Sqrt(Magnitude(j, i) / (Magnitude(i, j) + Tiny)), MostImbalance)))));
    }

    private State[] RealForm(Func<int, int, (Real Re, Real Im)> entry) =>
    [
        .. Enumerable.Range(0, 2 * Size).Select(i => State.Of(2 * Size, j =>
        {
            var (re, im) = entry(i % Size, j % Size);
            return i < Size == j < Size ? re : i < Size ? -im : im;
        })),
    ];
}
