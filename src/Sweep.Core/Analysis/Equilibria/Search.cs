using Sweep.Analysis.Linear;
using Sweep.Analysis.Rows;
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

    public Search(Point point)
    {
        (this.point, dynamics, n) = (point, point.Dynamics, point.Dynamics.Size);
        residuals = new(dynamics);
        var faces = new Faces(dynamics);
        Roots = new(Math.Clamp(8 * faces.All.Length, 64, Faces.Most + 64), n);
        var facts = Table.OfConstants(faces.All.SelectMany(face => Enumerable.Range(0, n).Select(i => Faces.Has(face, i))
            .Append(faces.IsLinear(face, residuals.PerCapita)).Select(fact => fact ? 1.0 : 0)));
        var next = new Var(0);
        Repeat(() => next.Value < faces.All.Length, () =>
        {
            var first = Uniform.From(next.Value) * (n + 1);
            SearchFace([.. Enumerable.Range(0, n).Select(i => facts(first + i) > 0)], facts(first + n) > 0);
            next.Value += 1;
        });
        Status = Select(!faces.Complete | (Roots.Count >= Roots.Capacity), (double)PointStatus.SearchIncomplete,
            Select(continuum.Value, (double)PointStatus.NonIsolatedEquilibria, 0));
    }

    public RootList Roots { get; }
    public Real Status { get; }

    /// <summary>Whether a root is just one of a line or surface of equilibria, which are not listed.</summary>
    public Mask OnContinuum(Root root) => continuum.Value & root.Singular;

    private void SearchFace(Mask[] present, Mask linear)
    {
        var newton = new DampedNewton(point, residuals, present);
        var (first, dimension) = (Roots.Count, Sum(present.Select(Indicator)));
        var (starts, probes, misses, singular) = (new Var(0), new Var(0), new Var(0), new Var(0));
        var done = new Flag(Roots.Count >= Roots.Capacity);
        Repeat(() => !done.Value, () =>
        {
            var beside = probes.Value < 2 * (Roots.Count - first);
            var start = State.Select(beside, Beside(first, probes.Value), Spread(starts.Value));
            start = State.Of(n, i => Select(present[i], start[i], 0));
            var direct = beside | Remainder(starts.Value, dynamics.Model.Nonnegative ? 4 : 2).Is(0);
            var inLogarithms = !direct;
            (probes.Value, starts.Value) = (probes.Value + Indicator(beside), starts.Value + Indicator(!beside));
            misses.Value += Indicator(!beside);

            var (x, settled) = (new StateVar(start), new Flag(false));
            Branch(direct, () => (x.Value, settled.Value) = newton.InVariables(start, linear, (at, step) => Roots.Deflation(first, at, step)));
            Branch(inLogarithms, () => (x.Value, settled.Value) = newton.InLogarithms(start));

            var solved = new Flag(false);
            Branch(settled.Value & !Roots.Holds([.. x.Value.Select(value => new Estimate(value, 1e-12 * Abs(value)))]) | (settled.Value & linear), () =>
            {
                var (root, genuine) = Verify(x.Value, newton, present);
                solved.Value = genuine & linear & !root.Singular;
                If(genuine & InRange(root.Position) & !Roots.Holds(root.At), () =>
                {
                    Roots.Add(root);
                    (misses.Value, singular.Value) = (0, singular.Value + Indicator(root.Singular));
                });
            });

            // Isolated roots are singular only by coincidence, so three on one face are taken to be part of a continuum.
            var endless = singular.Value >= 3;
            continuum.Value |= endless;
            var found = Roots.Count - first;
            var patience = (dynamics.Model.Nonnegative ? 1 : 2) * (4 + 3 * Min(dimension, 6) + 3 * Max(found - 1, 0) * Min(dimension, 4));
            done.Value = solved.Value | endless | dimension.Is(0) | (Roots.Count >= Roots.Capacity)
                | ((misses.Value >= patience) & (probes.Value >= 2 * found));
        });
    }

    private static Real Remainder(Real count, int divisor) => count - divisor * Floor((count + 0.5) * (1.0 / divisor));

    // A Kronecker sequence in the variables' logarithms, or across the box where there is one.
    private State Spread(Real index)
    {
        var rung = Remainder(index, Ladder.Length);
        var centre = Sum(Ladder.Select((decade, i) => Select(rung.Is(i), decade, 0)));
        var width = Select(index < 8, 0.5, Select(Remainder(index, 3).Is(0), 12, 4));
        Real Draw(int stream) => Square(index + 1) * Numerics.Generic(stream) - Floor(Square(index + 1) * Numerics.Generic(stream));
        return State.Of(n, i =>
        {
            var size = Exponential.Exp(2.302585092994046 * (centre * Select(width > 6, 0, Select(width > 1, 0.5, 1)) + width * (Draw(i) - 0.5)));
            var free = dynamics.Model.Nonnegative ? size : WithSign(size, Draw(n + i) - 0.4);
            if (!dynamics.Sweep.Box.TryGetValue(dynamics.Model.Variables[i], out var box))
                return free;
            var from = dynamics.Model.Nonnegative ? Math.Max(box.From, 0) : box.From;
            return Select((free >= from) & (free <= box.To), free, from + (box.To - from) * Draw(2 * n + i));
        });
    }

    // Each root is probed on both sides.
    private State Beside(Real first, Real probe)
    {
        var root = Roots[first + Floor(0.5 * probe)];
        return root.Position + (0.02 * Remainder(probe, 2) - 0.01) * root.Softest;
    }

    private Mask InRange(State x) => All(x.Select((value, i) => (dynamics.Model.Nonnegative ? value >= 0 : true)
        & (dynamics.Sweep.Box.TryGetValue(dynamics.Model.Variables[i], out var box) ? (value >= box.From) & (value <= box.To) : true)));

    // A root is a point whose residual cannot be told from 0. That residual's doubt, through the Jacobian, is the root's.
    private (Root, Mask) Verify(State x, DampedNewton newton, Mask[] present)
    {
        (State Doubt, Mask Vanishes) Residual(Estimate[] at)
        {
            var g = point.AtRest(residuals.PerCapita, at);
            var doubt = State.Of(n, i => Select(present[i], 4 * g[i].Error, 0));
            return (doubt, All(g.Select((value, i) => !present[i] | (Abs(value.Value) <= doubt[i]))) & doubt.IsFinite);
        }

        Estimate[] rounded = [.. x.Select(value => Estimate.Rounded(value, 0))];
        var (doubt, genuine) = Residual(rounded);
        var size = Select(x.MaxNorm > 0, x.MaxNorm, 1);
        var units = x.Map(value => Select(value.Is(0), size, Abs(value)));
        var jacobian = point.AtRest(residuals.PerCapitaJacobian, rounded);
        var lu = new ScaledLu(newton.Restrict([.. jacobian.Select(row => new State(row.Select(entry => entry.Value)))]), units);
        var singular = !(lu.SmallestPivot > 1e-12);

        var (error, softest, softness) = (new StateVar(State.Filled(n, 0)), new StateVar(units), new Var(0));
        lu.ForEachResponse(doubt, response =>
        {
            error.Value += response.Map(Abs);
            var relative = (response / units).MaxNorm;
            softest.SetWhere(relative > softness.Value, 1 / relative * response);
            softness.Value = Max(relative, softness.Value);
        });

        // A coordinate within its error of 0 is 0, if the equations agree. Elsewhere a bound too large to trust is capped
        // at the scatter of a triple root.
        Estimate[] capped = [.. x.Select((value, i) => Estimate.Rounded(value, Min(Select(singular, double.MaxValue, error[i].Value), 1e-4 * Abs(value))))];
        Estimate[] snapped = [.. x.Select((value, i) => Estimate.Choose(!singular & (Abs(value) <= error[i].Value), new(0, error[i].Value), capped[i]))];
        var agree = Residual(snapped).Vanishes;
        return (new([.. snapped.Zip(capped, (a, b) => Estimate.Choose(agree, a, b))], softest.Value, singular), genuine);
    }
}
