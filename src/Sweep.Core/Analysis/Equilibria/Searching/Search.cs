using Sweep.Analysis.Rows;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Searching;

/// <summary>
/// Looks for equilibria where they could not all be enclosed. After the seeds, on each invariant face it runs Newton's method
/// from blind starts, and from beside each root that it finds, with that root deflated. It goes on while roots keep coming.
/// </summary>
internal sealed class Search
{
    // A singular root is on a continuum if starts this far off, and then a third as far, each settle on a root near where
    // they were. Rounding scatters even a fourfold root by far less.
    private const double Sidestep = 0.03;
    private const int SidestepsForContinuum = 2;

    // A start that settles this near to a known root, relatively, has found it again.
    private const double SameRoot = 1e-12;

    private readonly Territory territory;
    private readonly Residuals residuals;
    private readonly RootCheck check;
    private readonly RootList roots;
    private readonly Flag continuum = new(false);
    private readonly int n;

    // The roots met on the present face, including those outside the domain or on a smaller face, which attract starts too.
    private readonly RootList visited;

    /// <summary>Adds to <paramref name="roots"/>.</summary>
    public Search(Territory territory, Faces faces, RootList roots, Seeds seeds)
    {
        (this.territory, this.roots, n) = (territory, roots, territory.Dynamics.Size);
        residuals = new(territory.Balance);
        check = new(territory, residuals);
        visited = new(64, n);
        new SeededSearch(territory, residuals, check, faces, roots).Run(seeds);

        // A degree of -1 marks a variable that is absent.
        var degrees = Table.OfConstants(faces.All.SelectMany(face =>
            faces.Degrees(face, residuals.Cleared).Select((degree, i) => Faces.Has(face, i) ? Math.Min(degree, 1000) : -1)));
        var next = new Var(0);
        Repeat(() => next.Value < faces.All.Length, () =>
        {
            var first = Uniform.From(next.Value) * n;
            SearchFace(State.Of(n, i => degrees(first + i)));
            next.Value += 1;
        });
        Status = Select(!faces.Complete | roots.IsFull, (double)PointStatus.SearchIncomplete,
            Select(continuum.Value, (double)PointStatus.NonIsolatedEquilibria, 0));
    }

    public Real Status { get; }

    // Setting a linear equation free would lead to the same roots by a harder road.
    private static Mask[] NthNonlinear(State degrees, Real rank) =>
        [.. degrees.Select((degree, i) =>
            (degree > 1) & Sum(degrees.Take(i).Select(earlier => Indicator(earlier > 1))).Is(rank))];

    private void SearchFace(State degrees)
    {
        var nonnegative = territory.Dynamics.Model.Nonnegative;
        Mask[] present = [.. degrees.Select(degree => degree >= 0)];
        // By Bézout's theorem there are no more isolated roots than this, so finding that many ends the search.
        var most = degrees.Aggregate((Real)1, (product, degree) => product * Max(degree, 1));
        var linear = most.Is(1);
        var walks = 2 * Min(Sum(degrees.Select(degree => Indicator(degree > 1))), 6);
        var dimension = Sum(present.Select(Indicator));
        var newton = new DampedNewton(territory, residuals, present);
        Var starts = new(0), probes = new(0), misses = new(0), found = new(0), isolated = new(0);
        // The singular root that is being tested for a continuum, and the sidesteps from it that are still to be made.
        var (suspect, sidesteps) = (new StateVar(State.Filled(n, 0)), new Var(0));
        var done = new Flag(roots.IsFull);
        visited.Clear();
        Repeat(() => !done.Value, () =>
        {
            var testing = sidesteps.Value > 0;
            var beside = !testing & (probes.Value < walks * visited.Count);
            var blind = !testing & !beside;
            var reach = Select(sidesteps.Value > 1, Sidestep, Sidestep / 3);
            var x = new StateVar(Sidestepped(suspect.Value, reach));
            var (settled, direct) = (new Flag(false), new Flag(testing));
            Branch(beside, () =>
            {
                var root = Floor((probes.Value + 0.5) / walks);
                var way = probes.Value - root * walks;
                var side = 2 * BlindStarts.Remainder(way, 2) - 1;
                var free = NthNonlinear(degrees, Floor(0.5 * way));
                (x.Value, direct.Value) = CurveWalk.From(visited[root].Position, free, side, territory, newton.Cleared);
                probes.Value += 1;
            });
            If(blind, () =>
            {
                x.Value = new BlindStarts(territory, roots)[starts.Value];
                direct.Value = BlindStarts.Remainder(starts.Value, nonnegative ? 3 : 2).Is(0);
                starts.Value += 1;
                misses.Value += 1;
            });

            var start = State.Of(n, i => Select(present[i], x[i].Value, 0));
            var inVariables = direct.Value;
            var inLogarithms = blind & !inVariables;
            Branch(inVariables, () => (x.Value, settled.Value) = newton.InVariables(
                start, linear | testing, (at, step) => visited.Deflate(at, step, beside, territory.Scale)));
            Branch(inLogarithms, () => (x.Value, settled.Value) = newton.InLogarithms(start));

            var (solved, alongside) = (new Flag(false), new Flag(false));
            var known = visited.Holds([.. x.Value.Select(value => new Estimate(value, SameRoot * Abs(value)))]);
            Branch(settled.Value & !known, () =>
            {
                var (root, genuine) = check.Verify(x.Value, newton);
                var listed = root with { At = territory.Wrapped(root.At) };
                var counts = genuine & territory.Contains(listed.Position);
                var distance = ((root.Position - suspect.Value) / Sizes(suspect.Value)).MaxNorm;
                alongside.Value = counts & root.Singular & (distance > reach / 30) & (distance < 30 * reach);
                If(!testing & genuine & !visited.IsFull & !visited.Holds(root.At), () =>
                {
                    visited.Add(root);
                    isolated.Value += Indicator(!root.Singular);
                    found.Value += Indicator(counts);
                    misses.SetWhere(counts, 0);
                    suspect.Value = root.Position;
                    sidesteps.Value = Select(counts & root.Singular, SidestepsForContinuum, 0);
                });
                If(!testing & counts & !roots.Holds(listed.At), () => roots.Add(listed));
                // A singular linear system that one step did not solve has no solution.
                solved.Value = (isolated.Value >= most) | (linear & inVariables & root.Singular & !genuine);
            });

            var endless = testing & alongside.Value & sidesteps.Value.Is(1);
            sidesteps.SetWhere(testing, Select(alongside.Value, sidesteps.Value - 1, 0));
            continuum.Value |= endless;
            var patience = (nonnegative ? 1 : 2) * (4 + 3 * Min(dimension, 6) + 8 * Max(found.Value - 1, 0) * Min(dimension, 4));
            var exhausted = (misses.Value >= patience) & (probes.Value >= walks * visited.Count) & sidesteps.Value.Is(0);
            done.Value = solved.Value | endless | exhausted | dimension.Is(0) | roots.IsFull;
        });
    }

    private State Sizes(State x) => x.Zip(territory.Scale, (value, scale) => Select(value.Is(0), scale, Abs(value)));

    private State Sidestepped(State x, Real share)
    {
        var sizes = Sizes(x);
        return State.Of(n, i => x[i] + share * (0.5 + 0.5 * Numerics.Generic(i)) * sizes[i]);
    }
}
