using Sweep.Analysis.Linear;
using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Stability;

/// <summary>
/// The rightmost roots of a dde's characteristic equation, by pseudospectral collocation (Breda, Maset and Vermiglio 2005,
/// section 2): the history is a polynomial through Chebyshev nodes, which turns the dde into a larger ode. A lane takes more
/// nodes until they resolve every frequency that a root so far right can have.
/// </summary>
internal sealed class CharacteristicRoots
{
    // With N nodes over a span T, a root within this many times N / T of 0 is near enough for Newton's method.
    private const double Resolution = 0.6;
    private const int LargestMatrix = 400;

    // Stands in for a rate or a distance of 0. Its reciprocal can still be squared.
    private const double Vanishing = 1e-100;

    // Shares of the resolved band: the most that refining may move a true root, and the least real part that is clearly not 0.
    private const double Reach = 0.01, ClearlyUnstable = 1e-3;

    private readonly CharacteristicMatrix equation;
    private readonly int[] lagged, tiers;
    private readonly int n, count;

    private CharacteristicRoots(CharacteristicMatrix equation, int wanted)
    {
        (this.equation, n) = (equation, equation.Size);
        count = Math.Max(wanted, n);
        lagged = [.. Enumerable.Range(0, n).Where(j => equation.Delayed.Any(a => a.Any(row => !row[j].IsZero)))];
        tiers = [8, .. ((int[])[14, 24, 40, 72, 128, 256]).Where(nodes => n + lagged.Length * nodes <= LargestMatrix)];
    }

    public static Spectrum Of(Estimate[][][] jacobians, State delays, bool allRoots, int wanted = ResultColumns.DelayRoots)
    {
        var equation = new CharacteristicMatrix(jacobians, delays);
        var roots = new CharacteristicRoots(equation, wanted);
        if (roots.lagged.Length > 0)
            return roots.Find(allRoots);
        var plain = MatrixSpectrum.Of(jacobians[0], StabilityRegion.LeftHalfPlane);
        Eigenvalue missing = new(double.NaN, double.NaN, double.NaN);
        return plain with { Eigenvalues = [.. plain.Eigenvalues, .. Enumerable.Repeat(missing, roots.count - roots.n)] };
    }

    private Spectrum Find(bool allRoots)
    {
        var found = new StateVar(State.Filled(3 * count, double.NaN));
        var (tier, more, known, done) = (new Var(0), new Var(0), new Flag(false), new Flag(!IsFinite(equation.Rate)));
        // Any span that covers the delays will do; a floor keeps the matrix finite as they go to 0.
        var span = Max(equation.LongestDelay, 0.1 / (equation.Rate + Vanishing));
        var (nodesOf, leastSpan) = (Table.OfConstants(tiers.Select(nodes => (double)nodes)), equation.Frequency(0) * span);
        // Where unstable roots are too many to count, the rightmost few still give the class.
        var countless = leastSpan > Resolution * tiers[^1];
        Repeat(() => !done.Value & (tier.Value < tiers.Length), () =>
        {
            Branch(countless | (leastSpan <= Resolution * nodesOf(Uniform.From(tier.Value))), () =>
            {
                var nodes = nodesOf(Uniform.From(tier.Value));
                var size = Uniform.From(n + lagged.Length * nodes);
                var qr = new QrAlgorithm(Collocate(Uniform.From(nodes), span), size);
                var band = Resolution * nodes / span;
                var roots = Rightmost(qr, size, band);
                more.Value = Select(countless, double.NaN, qr.Re.Sum(0, size, i => Indicator(qr.Re[i] > 0)));
                // A root counts only if none to its right can have been missed.
                var sound = new Flag(qr.Converged);
                roots.Each(0, count, k =>
                {
                    sound.Value &= IsFinite(roots[k, 0]) & (equation.Frequency(roots[k, 0]) <= band);
                    roots.Each(0, 3, part => roots[k, part] = Select(sound.Value, roots[k, part], double.NaN));
                });
                var listed = State.Of(3 * count, i => roots[i / 3, i % 3]);
                // An unstable root that Newton's method lost would leave the count short.
                var counted = Sum(Enumerable.Range(0, count).Select(k => Indicator(listed[3 * k] > -listed[3 * k + 2])));
                known.Value = IsFinite(listed[0]) & (counted >= Select(countless, n, roots[count, 0]));
                found.Value = listed;
                done.Value = known.Value & (allRoots ? sound.Value | equation.LongestDelay.Is(0) : true);
            });
            tier.Value += 1;
        });
        return new([.. found.Value.Chunk(3).Select(root => new Eigenvalue(root[0], root[1], root[2]))], known.Value, more.Value);
    }

    // The unknowns are the state, then each lagged variable at nodes 1 to N, node 0 being the present.
    private Matrix Collocate(Uniform nodes, Real span)
    {
        var largest = n + lagged.Length * tiers[^1];
        var size = nodes * lagged.Length + n;
        var a = new Matrix(largest, largest, unrolled: false, size);
        Matrix time = new(tiers[^1] + 1, 1, unrolled: false), weight = new(tiers[^1] + 1, 1, unrolled: false);
        For(0, nodes + 1, j =>
        {
            var index = j.ToReal();
            time[j] = -span * Square(Trigonometric.Of(Math.PI / 2 * index / nodes.ToReal()).Sin);
            weight[j] = Select(index.Is(0) | index.Is(nodes.ToReal()), 0.5, 1) * (1 - 2 * (index - 2 * Floor(0.5 * index)));
        });

        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j < n; j++)
            {
                if (!equation.Present[i][j].IsZero)
                    a[i, j] = equation.Present[i][j];
            }
        }

        Uniform Unknown(int lag, Uniform node) =>
            Uniform.From(Select(node.ToReal().Is(0), lagged[lag], (nodes * lag + node + (n - 1)).ToReal()));

        // The barycentric formula gives the value at a delay. A delay on a node makes that node's term outweigh the rest.
        for (var k = 0; k < equation.Delays.Count; k++)
        {
            Real Term(Uniform j) =>
                weight[j] / WithSign(Max(Abs(time[j] + equation.Delays[k]), Vanishing * span), time[j] + equation.Delays[k]);
            var total = time.Sum(0, nodes + 1, Term);
            For(0, nodes + 1, j =>
            {
                var share = Term(j) / total;
                for (var lag = 0; lag < lagged.Length; lag++)
                {
                    foreach (var i in Enumerable.Range(0, n).Where(i => !equation.Delayed[k][i][lagged[lag]].IsZero))
                        a[i, Unknown(lag, j)] += equation.Delayed[k][i][lagged[lag]] * share;
                }
            });
        }

        // The history moves by its own derivative, whose matrix has rows that sum to 0.
        For(1, nodes + 1, i => For(0, nodes + 1, j =>
        {
            var slope = Select(i.ToReal().Is(j.ToReal()), 0, weight[j] / (weight[i] * (time[i] - time[j])));
            for (var lag = 0; lag < lagged.Length; lag++)
            {
                a[Unknown(lag, i), Unknown(lag, j)] += slope;
                a[Unknown(lag, i), Unknown(lag, i)] -= slope;
            }
        }));
        return a;
    }

    // Refines the rightmost resolved eigenvalues and strikes them from the list. A last row counts the clearly unstable.
    private Matrix Rightmost(QrAlgorithm qr, Uniform size, Real band)
    {
        For(0, size, i => qr.Re[i] = Select((Abs(qr.Im[i]) <= (1 + Reach) * band) & (qr.Re[i] >= -band), qr.Re[i], double.NaN));
        var roots = new Matrix(count + 1, 3, unrolled: false);
        For(0, count, k =>
        {
            var (re, im, at) = (new Var(double.NegativeInfinity), new Var(0), new Var(-1));
            For(0, size, i =>
            {
                var higher = qr.Re[i] > re.Value;
                re.SetWhere(higher, qr.Re[i]);
                im.SetWhere(higher, qr.Im[i]);
                at.SetWhere(higher, i.ToReal());
            });
            For(0, size, i => qr.Re[i] = Select(i.ToReal().Is(at.Value), double.NaN, qr.Re[i]));
            (roots[k, 0], roots[k, 1], roots[k, 2]) = equation.Refine(re.Value, im.Value, Reach * band);
            roots[count, 0] += Indicator(re.Value > ClearlyUnstable * band);
        });
        return roots;
    }
}
