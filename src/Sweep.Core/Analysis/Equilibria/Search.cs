using Sweep.Analysis.Linear;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Elementary;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// Finds equilibria that have no closed form. On each invariant face it runs Newton's method from starts spread over twelve
/// orders of magnitude, and from beside each root that it finds, with that root deflated. It goes on while roots keep coming.
/// </summary>
internal sealed class Search
{
    // The decades round which starts are spread, in turn.
    private static readonly double[] Ladder = [0, 3, -3, 6, -6];

    private readonly Point point;
    private readonly Dynamics dynamics;
    private readonly Residuals residuals;
    private readonly Flag continuum = new(false);
    private readonly int n;

    // The roots met on the present face, including those outside the domain or on a smaller face, which attract starts too.
    private readonly RootList visited;

    public Search(Point point)
    {
        (this.point, dynamics, n) = (point, point.Dynamics, point.Dynamics.Size);
        residuals = new(dynamics);
        var faces = new Faces(dynamics);
        Roots = new(Math.Clamp(8 * faces.All.Length, 64, Faces.Most + 64), n);
        visited = new(64, n);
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
        Status = Select(!faces.Complete | (Roots.Count >= Roots.Capacity), (double)PointStatus.SearchIncomplete,
            Select(continuum.Value, (double)PointStatus.NonIsolatedEquilibria, 0));
    }

    public RootList Roots { get; }
    public Real Status { get; }

    /// <summary>Whether a root is just one of a line or surface of equilibria, which are not listed.</summary>
    public Mask OnContinuum(Root root) => continuum.Value & root.Singular;

    private void SearchFace(State degrees)
    {
        Mask[] present = [.. degrees.Select(degree => degree >= 0)];
        // By Bézout's theorem there are no more isolated roots than this, so finding that many ends the search for certain.
        var most = degrees.Aggregate((Real)1, (product, degree) => product * Max(degree, 1));
        var (linear, walks) = (most.Is(1), 2 * Min(Sum(degrees.Select(degree => Indicator(degree > 1))), 6));
        var newton = new DampedNewton(point, residuals, present);
        var (first, dimension) = (Roots.Count, Sum(present.Select(Indicator)));
        Var starts = new(0), probes = new(0), misses = new(0), singular = new(0), isolated = new(0);
        var done = new Flag(Roots.Count >= Roots.Capacity);
        visited.Clear();
        Repeat(() => !done.Value, () =>
        {
            var beside = probes.Value < walks * visited.Count;
            var blind = !beside;
            var (x, settled, direct) = (new StateVar(State.Filled(n, 0)), new Flag(false), new Flag(false));
            Branch(beside, () =>
            {
                var (root, way) = (Floor((probes.Value + 0.5) / walks), probes.Value);
                way -= root * walks;
                (x.Value, direct.Value) =
                    CurveWalk.From(visited[root].Position, NthNonlinear(degrees, Floor(0.5 * way)), 2 * Remainder(way, 2) - 1,
                    dynamics.Model.Nonnegative, newton.Cleared);
                probes.Value += 1;
            });
            If(blind, () =>
            {
                var start = Recombined(starts.Value, Spread(starts.Value));
                (x.Value, direct.Value) = (start, Remainder(starts.Value, dynamics.Model.Nonnegative ? 3 : 2).Is(0));
                (starts.Value, misses.Value) = (starts.Value + 1, misses.Value + 1);
            });

            var start = State.Of(n, i => Select(present[i], x[i].Value, 0));
            Mask inVariables = direct.Value, inLogarithms = blind & !inVariables;
            Branch(inVariables, () =>
                (x.Value, settled.Value) = newton.InVariables(start, linear, (at, step) => visited.Deflate(at, step, beside)));
            Branch(inLogarithms, () => (x.Value, settled.Value) = newton.InLogarithms(start));

            var solved = new Flag(false);
            Branch(settled.Value & !visited.Holds([.. x.Value.Select(value => new Estimate(value, 1e-12 * Abs(value)))]), () =>
            {
                var (root, genuine) = Verify(x.Value, newton, present);
                If(genuine & (visited.Count < visited.Capacity) & !visited.Holds(root.At), () =>
                {
                    visited.Add(root);
                    isolated.Value += Indicator(!root.Singular);
                });
                // A singular linear system that one step did not solve has no solution.
                solved.Value = (isolated.Value >= most) | (linear & inVariables & root.Singular & !genuine);
                If(genuine & InRange(root.Position) & !Roots.Holds(root.At), () =>
                {
                    Roots.Add(root);
                    (misses.Value, singular.Value) = (0, singular.Value + Indicator(root.Singular));
                });
            });

            // Isolated roots are singular only by coincidence, so three on one face are taken to be part of a continuum.
            var endless = singular.Value >= 3;
            continuum.Value |= endless;
            var patience = (dynamics.Model.Nonnegative ? 1 : 2)
                * (4 + 3 * Min(dimension, 6) + 8 * Max(Roots.Count - first - 1, 0) * Min(dimension, 4));
            done.Value = solved.Value | endless | dimension.Is(0) | (Roots.Count >= Roots.Capacity)
                | ((misses.Value >= patience) & (probes.Value >= walks * visited.Count));
        });
    }

    private static Real Remainder(Real count, int divisor) => count - divisor * Floor((count + 0.5) * (1.0 / divisor));

    // A Kronecker sequence in the variables' logarithms, or across the box where there is one.
    private State Spread(Real index)
    {
        var rung = Remainder(index, Ladder.Length);
        var centre = Sum(Ladder.Select((decade, i) => Select(rung.Is(i), decade, 0)));
        var width = Select(index < 8, 0.5, Select(Remainder(index, 3).Is(0), 12, 4));
        return State.Of(n, i =>
        {
            var size = Exponential.Exp(2.302585092994046 * (centre * Select(width > 6, 0, Select(width > 1, 0.5, 1))
                + width * (Draw(index, i) - 0.5)));
            var free = dynamics.Model.Nonnegative ? size : WithSign(size, Draw(index, n + i) - 0.4);
            if (!dynamics.Sweep.Box.TryGetValue(dynamics.Model.Variables[i], out var box))
                return free;
            var from = dynamics.Model.Nonnegative ? Math.Max(box.From, 0) : box.From;
            return Select((free >= from) & (free <= box.To), free, from + (box.To - from) * Draw(index, 2 * n + i));
        });
    }

    private static Real Draw(Real index, int stream) =>
        Square(index + 1) * Numerics.Generic(stream) - Floor(Square(index + 1) * Numerics.Generic(stream));

    // Equilibria already found give each variable's scale, and often its very value. Half of the starts take each coordinate
    // from one of them.
    private State Recombined(Real index, State blind)
    {
        var start = new StateVar(blind);
        If((Remainder(index + 1, 4) >= 2) & (Roots.Count > 0), () =>
        {
            var (donors, spread) = (new StateVar(State.Filled(n, 0)), Select(Remainder(index, 8) < 4, 0.1, 1.6));
            Roots.ForEach(root => donors.Value += root.Position.Map(value => Indicator(!value.Is(0))));
            donors.Value = State.Of(n, i => Floor(donors[i].Value * Draw(index, 3 * n + i)));
            Roots.ForEach(root =>
            {
                for (var i = 0; i < n; i++)
                {
                    var value = root.At[i].Value;
                    start[i].SetWhere(!value.Is(0) & donors[i].Value.Is(0), value * (1 + spread * (Draw(index, i) - 0.6)));
                    donors[i].Value -= Indicator(!value.Is(0));
                }
            });
        });
        return start.Value;
    }

    // Setting a linear equation free would lead to the same roots by a harder road.
    private static Mask[] NthNonlinear(State degrees, Real rank) =>
        [.. degrees.Select((degree, i) =>
            (degree > 1) & Sum(degrees.Take(i).Select(earlier => Indicator(earlier > 1))).Is(rank))];

    private Mask InRange(State x) => All(x.Select((value, i) => (dynamics.Model.Nonnegative ? value >= 0 : true)
        & (dynamics.Sweep.Box.TryGetValue(dynamics.Model.Variables[i], out var box)
        ? (value >= box.From) & (value <= box.To) : true)));

    // Where the equations are 0/0 they have no linearisation, though a factor may make them vanish, as in y (1 - y / x).
    private Mask Indeterminate(State x) => Any(Graph.Nodes(dynamics.Steady)
        .Where(node => node.Op == Op.Divide && dynamics.VanishesWithState(node[1]))
        .Select(node => point.AtRest(node.Operands, x).MaxNorm.Is(0)));

    // A root is a point whose residual cannot be told from 0. That residual's doubt, through the Jacobian, is the root's.
    private (Root, Mask) Verify(State x, DampedNewton newton, Mask[] present)
    {
        (State Doubt, Mask Vanishes) Residual(Estimate[] at)
        {
            var g = point.AtRest(residuals.PerCapita, at);
            var doubt = State.Of(n, i => Select(present[i], 4 * g[i].Error, 0));
            return (doubt, All(g.Select((value, i) => !present[i] | (Abs(value.Value) <= doubt[i]))) & doubt.IsFinite);
        }

        Estimate[] rounded = [.. x.Select(value => new Estimate(value, 2 * Epsilon * Abs(value)))];
        var (doubt, genuine) = Residual(rounded);
        genuine &= point.AtRest(dynamics.Steady, x).IsFinite & !Indeterminate(x);
        var size = Select(x.MaxNorm > 0, x.MaxNorm, 1);
        var units = x.Map(value => Select(value.Is(0), size, Abs(value)));
        var jacobian = point.AtRest(residuals.PerCapitaJacobian, rounded);
        var lu = new ScaledLu(newton.Restrict([.. jacobian.Select(row => new State(row.Select(entry => entry.Value)))]), units);
        var singular = !(lu.SmallestPivot > 1e-12);

        var error = new StateVar(State.Filled(n, 0));
        lu.ForEachResponse(doubt, response => error.Value += response.Map(Abs));

        // A coordinate within its error of 0 is 0, if the equations agree. Elsewhere a bound too large to trust is capped
        // at the scatter of a triple root, which about 0 is below the least start.
        var reach = error.Value.Map(bound => Select(singular, 5e-7, bound));
        Estimate[] capped = [.. x.Select((value, i) =>
            Estimate.Rounded(value, Min(Select(singular, double.MaxValue, error[i].Value), 1e-4 * Abs(value))))];
        Estimate[] snapped = [.. x.Select((value, i) =>
            Estimate.Choose(Abs(value) <= reach[i], new(0, Select(singular, 0, reach[i])), capped[i]))];
        var agree = Residual(snapped).Vanishes;
        return (new([.. snapped.Zip(capped, (a, b) => Estimate.Choose(agree, a, b))], singular), genuine);
    }
}
