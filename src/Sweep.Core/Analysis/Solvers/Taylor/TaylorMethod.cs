using System.Runtime.CompilerServices;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Studies;

namespace Sweep.Analysis.Solvers.Taylor;

/// <summary>Steps by Taylor series (Jorba and Zou 2005): whether to take them, their order, and the series at a state.</summary>
internal sealed class TaylorMethod
{
    // Longer code than this no longer fits the processor's cache, and is slow to compile.
    private const int MostUnrolled = 3000;

    private static readonly ConditionalWeakTable<Dynamics, Dictionary<int, TaylorSystem>> Systems = [];

    private readonly Orbit orbit;
    private readonly TaylorSystem system;

    // Of each variable, and of each component of the tangent vectors.
    private readonly int[] orders;

    private TaylorMethod(Orbit orbit, double rtol, Tangents? tangents)
    {
        (this.orbit, system) = (orbit, SystemOf(orbit.Dynamics, tangents?.Count ?? 0));
        Order = Enumerable.Range(TaylorSystem.LowestOrder, TaylorSystem.HighestOrder - TaylorSystem.LowestOrder + 1)
            .MinBy(order => SystemOf(orbit.Dynamics, 0).Work(order, rtol));
        orders = [.. Enumerable.Range(0, system.Size).Select(i => Order)];
    }

    public int Order { get; }

    /// <summary>How far along the negative real axis the step times an eigenvalue may lie, to within a few percent.</summary>
    public double StabilityLimit => 1.33 + 0.374 * Order;

    /// <inheritdoc cref="TaylorSystem.MayBreakDown"/>
    public bool MayBreakDown => system.MayBreakDown;

    /// <summary>The method, if the solver names it or it is cheaper than <paramref name="pair"/>.</summary>
    public static TaylorMethod? For(Orbit orbit, Solver solver, double rtol, Tangents? tangents, Tableau pair)
    {
        var dynamics = orbit.Dynamics;
        var mayServe = solver == Solver.Taylor || (solver == Solver.Auto && !StageStore.Suits(dynamics));
        if (!mayServe || TaylorRecurrence.Obstacle(dynamics.Equations, dynamics.IsState) is not null)
            return null;
        var method = new TaylorMethod(orbit, rtol, tangents);
        return solver == Solver.Taylor || method.system.Work(method.Order, rtol) < method.system.Work(pair, rtol) ? method : null;
    }

    /// <inheritdoc cref="TaylorSystem.OpeningAt"/>
    public State Opening(Real t, State z) => system.OpeningAt(orbit.Point, t, z);

    /// <summary>
    /// Each variable's series in the time since <paramref name="t"/> over <paramref name="unit"/>, and the
    /// <see cref="Coefficients.Swing"/> in that unit.
    /// </summary>
    public (Real[][] Series, Real Swing) Expand(Real t, State z, State opening, Real unit)
    {
        var values = system.TermsAt(orbit.Point, t, z, opening);
        Coefficients coefficients = system.Operations(Order) <= MostUnrolled
            ? new UnrolledCoefficients(system, values, unit, z, opening, orders)
            : new RolledCoefficients(system, values, unit, z, opening, Order);
        return ([.. orders.Select((order, i) => coefficients.Of(i, order))], coefficients.Swing);
    }

    private static TaylorSystem SystemOf(Dynamics dynamics, int tangents)
    {
        var systems = Systems.GetOrCreateValue(dynamics);
        lock (systems)
            return systems.TryGetValue(tangents, out var known) ? known : systems[tangents] = new(dynamics, tangents);
    }
}
