using Sweep.Analysis.Stability;
using Sweep.Analysis.Structure;
using Sweep.Expressions;
using Sweep.Expressions.Symbolic;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Analysis;

/// <summary>A system: a sweep's equations in the forms that the analyses need, each derived when first asked for.</summary>
internal abstract class Dynamics
{
    private readonly Dictionary<string, int> indices;
    private Expr[]? steady;
    private Expr[][][]? jacobians;
    private List<Total>? totals;
    private Angle?[]? angles;

    protected Dynamics(ModelSweep sweep)
    {
        Sweep = sweep;
        Variables = [.. Model.Variables.Select(Expr.Symbol)];
        indices = Model.Variables.Index().ToDictionary(variable => variable.Item, variable => variable.Index);
        Equations = RemovableSingularities.Removed(NewAlgebra(), Specialise(Model.Equations));
        var nodes = Graph.Nodes(Equations);
        Lagged = [.. nodes.Where(node => node.Op == Op.Delayed)];
        Delays = [.. Lagged.Select(node => node[0]).Distinct()];
        Events = [.. Model.Events.Select(Specialise)];
        Conditions = [.. Events.Select(each => each.Trigger).OfType<Trigger.Conditional>().Select(when => when.Condition)];
        Lasting = [.. Equations, .. Conditions, .. Events.Where(each => each.Trigger is not Trigger.Listed).SelectMany(Jumps)];
        UsesTime = Graph.Nodes(Lasting).Contains(Expr.Time);
        IsContinuous = !nodes.Exists(node => Operators.SmoothnessOf(node) == Smoothness.Jumps);
        IsSmooth = nodes.TrueForAll(node => Operators.SmoothnessOf(node) == Smoothness.Smooth);
        HasRatios = nodes.Exists(node => node.Op == Op.Divide && VanishesWithState(node[1]));
        HasBranchPoints = nodes.Exists(BranchesAtZero);
        IsSingular = HasRatios || nodes.Exists(node => node.HasBranchPoint() && node[0].Contains(IsState));
    }

    public ModelSweep Sweep { get; }
    public Model Model => Sweep.Model;

    /// <summary>Where the eigenvalues of a stable equilibrium lie.</summary>
    public abstract StabilityRegion Region { get; }
    public int Size => Variables.Length;
    public Expr[] Variables { get; }
    public Expr[] Equations { get; }

    /// <summary>The delayed values that the equations read, and their distinct delays.</summary>
    public Expr[] Lagged { get; }
    public Expr[] Delays { get; }

    public ModelEvent[] Events { get; }

    /// <summary>The conditions on which events fire.</summary>
    public Expr[] Conditions { get; }

    /// <summary>All that shapes the long run: the equations, those conditions, and the jumps of events that can recur.</summary>
    public Expr[] Lasting { get; }

    public bool UsesTime { get; }

    /// <summary>Whether it is an sde, whose paths have no derivative.</summary>
    public bool IsStochastic => Model.Kind == ModelKind.Sde;

    /// <summary>Whether the equations have no jump, and whether they have no kink either.</summary>
    public bool IsContinuous { get; }
    public bool IsSmooth { get; }

    /// <summary>Whether some divisor vanishes with the state, as in x y / (x + y).</summary>
    public bool HasRatios { get; }

    /// <summary>Whether some term <see cref="BranchesAtZero"/>.</summary>
    public bool HasBranchPoints { get; }

    /// <summary>Whether the equations or their derivatives can be infinite or 0/0 where a variable is 0.</summary>
    public bool IsSingular { get; }

    /// <summary>What is 0 at an equilibrium.</summary>
    public Expr[] Steady => steady ??=
    [
        .. Graph.Substitute(Equations, leaf => leaf.Op == Op.Delayed ? Expr.Symbol(leaf.Name) : null)
            .Select((f, i) => Change(f, Variables[i])),
    ];

    /// <summary>The linear totals that the equations keep.</summary>
    public List<Total> Totals => totals ??= Size == 1 ? [] : FindTotals();

    /// <summary>The directions in which the state can move, within its totals.</summary>
    public int Dimension => Size - Totals.Count;

    /// <summary>For each variable, its circle or null.</summary>
    public Angle?[] Angles => angles ??= Structure.Angles.Of(this, Changes);

    /// <summary>For each variable that only advances steadily, its speed. Null for the others.</summary>
    public Expr?[] Clocks => field ??=
    [
        .. Changes.Select((rate, i) =>
            rate.IsZero || IsReset(i) || rate.Contains(node => node == Expr.Time || IsState(node)) ? null : rate),
    ];

    private Expr[] Changes => [.. Equations.Select((f, i) => Change(f, Variables[i]))];

    /// <summary>The derivatives by the present state, then by the state at each delay.</summary>
    public Expr[][][] Jacobians => jacobians ??=
    [
        .. Delays.Prepend(Expr.Zero).Select(delay =>
            Derivative.Jacobian(Equations, [.. Model.Variables.Select(name => Expr.Delayed(name, delay))])),
    ];

    public static Dynamics Of(ModelSweep sweep) => sweep.Model.Kind == ModelKind.Map ? new Map(sweep) : new Flow(sweep);

    /// <summary>The symbol for a small change in a variable, now or delayed. No user's name can start like it.</summary>
    public static Expr Perturbation(Expr leaf) => Expr.Delayed("'" + leaf.Name, leaf.Op == Op.Delayed ? leaf[0] : 0);

    /// <summary>The variable that a leaf stands for, now or delayed, or -1.</summary>
    public int IndexOf(Expr leaf) => indices.GetValueOrDefault(leaf.Name, -1);

    /// <summary>
    /// Where a variable or its perturbation lies in the state followed by tangent vectors, counted from column 1.
    /// </summary>
    public int Place(Expr leaf, int column) => IndexOf(leaf) is >= 0 and var i ? i : column * Size + indices[leaf.Name[1..]];

    /// <summary>What an event adds to each variable.</summary>
    public Expr[] Jumps(ModelEvent firing) => [.. firing.Reset.Select((value, i) => Algebra.Minus(value, Variables[i]))];

    /// <summary>Whether some event sets a variable.</summary>
    public bool IsReset(int i) => Array.Exists(Events, each => each.Reset[i] != Variables[i]);

    public bool IsState(Expr node) => node.IsLeaf() && IndexOf(node) >= 0;

    /// <summary>Whether a term is a root, fractional power or logarithm of something that vanishes with the state.</summary>
    public bool BranchesAtZero(Expr node) => node.HasBranchPoint() && VanishesWithState(node[0]);

    public bool VanishesWithState(Expr node) => node.Substitute(leaf => IsState(leaf) ? 0 : null).IsZero;

    /// <summary>
    /// Puts in the settings that change an expression's structure: a 0, which removes terms, and a whole exponent, which
    /// makes a power a product.
    /// </summary>
    public Expr[] Specialise(IReadOnlyList<Expr> roots) => Graph.Fold<Expr>(roots, (node, operands) =>
    {
        if (node.Op == Op.Pow && Setting(operands[1]) is { IsConstant: true } exponent && double.IsInteger(exponent.Value))
            operands[1] = exponent;
        return Setting(node) is { IsZero: true } ? 0 : node.With(operands);
    });

    /// <summary>An algebra whose variables are the state and time.</summary>
    public ExactAlgebra NewAlgebra() => new(leaf => leaf == Expr.Time || IsState(leaf), Setting, Typical);

    /// <summary>The period within which an equation wraps its variable, if it does.</summary>
    public virtual Expr? Wrap(Expr equation) => null;

    /// <summary>What is 0 where an angle is at rest on its circle, given what is 0 where it is at rest on a line.</summary>
    public virtual Expr OnCircle(Expr steady, int variable, Expr period) => steady;

    /// <summary>How a variable changes, given its equation.</summary>
    protected abstract Expr Change(Expr equation, Expr variable);

    private ModelEvent Specialise(ModelEvent given) => given with
    {
        Reset = Specialise(given.Reset),
        Trigger = given.Trigger is Trigger.Conditional(var condition)
            ? new Trigger.Conditional(Specialise([condition])[0]) : given.Trigger,
    };

    // Each event's jumps join the changes with a factor of their own, so that a total must be kept by each apart.
    private List<Total> FindTotals()
    {
        Expr[] factors = [.. Events.Select((_, k) => Expr.Symbol($"!{k}"))];
        var changes = Changes;
        foreach (var (each, factor) in Events.Zip(factors))
            changes = [.. changes.Zip(Jumps(each), (change, jump) => change + factor * jump)];
        bool Varies(Expr leaf) => leaf == Expr.Time || IsState(leaf) || factors.Contains(leaf) || SparseJacobian.IsHub(leaf);
        // Written out, a mean field would put each of its terms into every equation.
        var rows = ModelLimits.IsLarge(Model) ? new SparseJacobian(changes, IndexOf).Rows : changes;
        return Structure.Totals.Of(new(Varies, Setting, Typical), rows, Size);
    }

    // An axis is taken to be near its default but at no special value. Its range is not used, so no row depends on that.
    private double Typical(Expr leaf)
    {
        var (index, parameter) = Model.Parameters.Index().FirstOrDefault(entry => entry.Item.Name == leaf.Name);
        return (parameter?.Default is null or 0 ? 1 : parameter.Default) * (1 - Numerics.Generic(index % 512) / 64);
    }

    private Expr? Setting(Expr node) => node.Op == Op.Symbol ? Sweep.Settings.GetValueOrDefault(node.Name) : null;
}

/// <summary>A system whose equations give the next state.</summary>
internal sealed class Map(ModelSweep sweep) : Dynamics(sweep)
{
    public override StabilityRegion Region => StabilityRegion.UnitDisc;

    public override Expr? Wrap(Expr equation) => Lift(equation)?.Period;

    // A step of a whole number of turns, written without the jump of mod.
    public override Expr OnCircle(Expr steady, int variable, Expr period)
    {
        var step = Angles[variable] is { Wrapped: true } && Lift(Equations[variable]) is var (lifted, _)
            ? Change(lifted, Variables[variable]) : steady;
        return Expr.Apply(Op.Sin, Math.PI / period * step);
    }

    protected override Expr Change(Expr equation, Expr variable) => Algebra.Minus(equation, variable);

    // An equation without its mod, which may be in other units, as in 360 mod(x / 360 + w, 1).
    private static (Expr Lifted, Expr Period)? Lift(Expr f) => f.Op switch
    {
        Op.Mod => (f[0], f[1]),
        Op.Multiply when Lift(f[1]) is var (lifted, period) => (f[0] * lifted, f[0] * period),
        Op.Multiply or Op.Divide when Lift(f[0]) is var (lifted, period) => (f.With([lifted, f[1]]), f.With([period, f[1]])),
        _ => null,
    };
}

/// <summary>A system whose equations give rates: an ode, or a dde if any value is <see cref="Dynamics.Lagged"/>.</summary>
internal sealed class Flow(ModelSweep sweep) : Dynamics(sweep)
{
    public override StabilityRegion Region => StabilityRegion.LeftHalfPlane;

    protected override Expr Change(Expr equation, Expr variable) => equation;
}
