using Sweep.Analysis.Linear;
using Sweep.Analysis.Structure;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Kernels.Intervals;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Equilibria.Proving;

/// <summary>
/// Lists the equilibria of a point with a proof that there is no other: the equations are cut into cases, and the roots of
/// each are enclosed. What it finds but cannot vouch for becomes a seed of the search.
/// </summary>
internal sealed class Proof
{
    // The boxes needed grow exponentially with the unknowns, and the time to compile with the operations.
    private const int MostUnknowns = 6, MostOperations = 24_000;

    // A box wider than this share of its size has lost digits in the elimination, which Newton's method wins back.
    private const double Sharp = 1e-14;

    private readonly Territory territory;
    private readonly Premises premises;
    private readonly List<Subsystem>? systems;

    public Proof(Territory territory)
    {
        (this.territory, premises) = (territory, new(territory.Balance));
        var cells = Decomposition.Of(premises)?.FindAll(cell => !cell.IsImpossible);
        if (cells is null || cells.Exists(cell => cell.Unknowns.Length > MostUnknowns))
            return;
        var all = cells.ConvertAll(cell => new Subsystem(cell, premises));
        all.RemoveAll(system => system.Conditions.Contains(Expr.Zero));
        systems = all.Sum(system => system.Size) <= MostOperations ? all : null;
    }

    /// <summary>A generous guess: one root for a case that is solved, and for any other three to each variable.</summary>
    public double LikelyRoots =>
        systems?.Sum(system => system.Unknowns.Length == 0 ? 1 : Math.Pow(3, system.Values.Length)) ?? 0;

    /// <summary>Adds what it finds to the lists, and says whether that is proved to be all.</summary>
    public Mask Run(RootList roots, Seeds seeds)
    {
        if (systems is null)
            return false;
        var encloser = new Encloser(territory.Point, premises.Algebra);
        var candidates = new Candidates(roots.Capacity, territory.Dynamics.Size);
        var founded = All(premises.Conditions.Select(condition => encloser[condition].IsTrue));
        foreach (var system in systems)
            Solve(system, encloser, candidates);

        var next = new Var(0);
        Repeat(() => next.Value < candidates.Count, () =>
        {
            var (box, sure) = candidates[next.Value];
            List(box, sure & founded, roots, seeds, candidates);
            next.Value += 1;
        });

        // A map's event can undo a step, which makes a fixed point that its equations do not have.
        var complete = territory.Dynamics is not Map { Conditions.Length: > 0 };
        return founded & !candidates.InDoubt & complete;
    }

    private void Solve(Subsystem system, Encloser encloser, Candidates candidates)
    {
        encloser.Prepare(system.Roots.Concat(system.Ends));
        var onParameters = system.Conditions.Where(test => !premises.Algebra.Varies(test));
        var possible = !Any(onParameters.Select(test => encloser[test].IsFalse));
        if (system.Unknowns.Length > 0)
        {
            var scale = new State(system.Variables.Select(i => territory.Scale[i]));
            Branch(possible, () => BranchAndPrune.Run(system, encloser, candidates, scale));
            return;
        }
        Interval[] values = [.. system.Values.Select(value => encloser[value])];
        possible &= !Any(values.Select(value => value.Empty));
        If(possible, () => candidates.Add(values, system.Admits(test => encloser[test])));
    }

    private void List(Interval[] box, Mask sure, RootList roots, Seeds seeds, Candidates candidates)
    {
        var x = new StateVar(new(box.Select(side => Select(side.HoldsZero, 0, side.Middle))));
        Branch(sure & Any(box.Select(side => !side.HoldsZero & (side.Width > Sharp * side.Magnitude))), () => Polish(x, box));
        Estimate Within(Interval side, Real value) => new(value, Max(side.Hi - value, value - side.Lo));
        var at = territory.Wrapped(box.Zip(x.Value, Within));
        var root = new Root(at, Singular: false);

        // Only an angle has yet to be held to its box.
        var nearLimit = Any(at.Select((angle, i) => territory.Balance is { } balance && balance.Angles[i] is not null
            && balance.Box(i) is var (from, to) ? Min(Abs(angle.Value - from), Abs(angle.Value - to)) < angle.Error : false));
        // A factor can vanish where the equations have no value. Away from 0, it may be that they have only overflowed.
        var defined = territory.IsDefined(root.Position);
        candidates.Doubt(nearLimit | (!defined & !Any(box.Select(side => side.IsZero))));
        If(sure & defined & territory.Contains(root.Position), () => roots.Add(root));
        If(!sure, () => seeds.Add(root.Position));
    }

    private void Polish(StateVar x, Interval[] box)
    {
        var (point, equations) = (territory.Point, territory.Balance.Equations);
        var jacobian = Derivative.Jacobian(equations, territory.Dynamics.Variables);
        Mask[] present = [.. box.Select(side => !side.HoldsZero)];
        For(0, 2, _ =>
        {
            var lu = new ScaledLu(ScaledLu.Restrict(point.AtRest(jacobian, x.Value), present), x.Value);
            var residual = point.AtRest(equations, x.Value);
            var next = x.Value - lu.Solve(State.Of(box.Length, i => Select(present[i], residual[i], 0)));
            x.SetWhere(All(box.Select((side, i) => side.Contains(Interval.Exact(next[i])))), next);
        });
    }
}
