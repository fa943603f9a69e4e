using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers.Events;
using Sweep.Analysis.Solvers.Stochastic;
using Sweep.Analysis.Structure;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Studies;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>The trajectory that a lane follows.</summary>
internal sealed class Orbit
{
    // Subnormal numbers are slow and there is no mode that flushes them. This leaves room for small coefficients.
    private const double Negligible = 1e-290;

    // A state that changes by less than this share of itself, while an invader would multiply by e, has stopped.
    private const double Stopped = 1e-9;

    private readonly SeriesAhead series;

    public Orbit(Point point, State start, LongRunOptions options, bool perturbed)
    {
        (Point, Start, Options, Forcing) = (point, start, options, Forcing.Of(point));
        series = new(point);
        RightHandSide = new(Dynamics, options);
        (X, Peak) = (new(start), new(start.Map(Abs)));
        Domain = Domain.Of(this);
        Status = new(Select(point.InBounds, Select(start.IsFinite, 0, (double)PointStatus.Undefined),
            (double)PointStatus.OutOfBounds));
        History = Dynamics.Lagged.Length == 0 ? null : new(point, start, perturbed, options.StepOf(Dynamics.Model.Kind));
        Noise = Dynamics.Model.Noise is { } noise ? new(point, noise) : null;
        Circles = new(point);
        IsPerCapita = [.. Saturation.WhenRare(Dynamics.Equations, Dynamics)
            .Select((f, i) => Algebra.Quotient(f, Dynamics.Variables[i]) is not null)];
        Tolerances = new(this);
        Events = Dynamics.Events.Length == 0 ? null : new(this);
        Events?.FireAtStart();
    }

    public Point Point { get; }
    public Dynamics Dynamics => Point.Dynamics;
    public RightHandSide RightHandSide { get; }
    public LongRunOptions Options { get; }
    public Forcing Forcing { get; }
    public State Start { get; }
    public StateVar X { get; }
    public Var T { get; } = new(0);

    /// <summary>The greatest magnitude seen in each variable, which is the only scale that a vanishing one has.</summary>
    public StateVar Peak { get; }
    public Var Status { get; }
    public Domain Domain { get; }
    public History? History { get; }
    public Variates? Noise { get; }
    public OrbitEvents? Events { get; }
    public Circles Circles { get; }
    public Tolerances Tolerances { get; }

    /// <summary>Whether each variable is a factor of its own equation, so that it can become very rare and return.</summary>
    public bool[] IsPerCapita { get; }
    public Mask Alive => Status.Value.Is(0);

    /// <summary>Whether no event lies ahead but those that recur, so that what the orbit does now it may do for good.</summary>
    public Mask IsSteady => (Events?.IsSteady ?? true) & !(Forcing.Active & series.Changes(T.Value));

    public static State Flushed(State x) => x.Map(value => Select(Abs(value) < Negligible, 0, value));

    public void Fail(Mask condition, PointStatus cause) => Status.SetWhere(condition & Alive, (double)cause);

    /// <summary>Keeps the state that a stretch of steps ended in.</summary>
    public void Arrive(State x) => (X.Value, Peak.Value) = (x, Peak.Value.Zip(x, (peak, value) => Max(Abs(value), peak)));

    /// <summary>Takes the orbit somewhere on trial, and then puts it back as it was.</summary>
    public void OnTrial(Action trial)
    {
        var (t, x, peak, status) = (T.Value, X.Value, Peak.Value, Status.Value);
        trial();
        MoveTo(t, x);
        (Peak.Value, Status.Value) = (peak, status);
    }

    public void MoveTo(Real t, State x)
    {
        (T.Value, X.Value) = (t, x);
        Events?.Forget();
    }

    /// <summary>Whether it has stopped only because a species that is still multiplying fell below the least double.</summary>
    public Mask IsStranded()
    {
        var x = X.Value;
        Mask Underflowed(int i) => x[i].Is(0) & (Start[i] > 0) & !(Events?.Cleared(i) ?? false);
        var invasion = Greatest(Dynamics.Steady.Select((f, i) => Algebra.Quotient(f, Dynamics.Variables[i]) is { } growth
            ? Select(Underflowed(i), Max(Point.AtRest([growth], x)[0], 0), 0) : 0));
        return (invasion > 0) & !Forcing.Active & Noise is null
            & All(Point.AtRest(Dynamics.Steady, x).Select((rate, i) => Abs(rate) <= Stopped * invasion * Abs(x[i])));
    }

    /// <summary>The equations, on the state followed by each tangent vector. A dde needs a reader of its history.</summary>
    public VectorField Field(History.Reader? reader = null) => (t, z) =>
    {
        var (n, values) = (Dynamics.Size, At(reader, t, z, RightHandSide.Paired));
        var rates = values(z.Count > n ? [.. RightHandSide.Equations, .. RightHandSide.Tangent] : RightHandSide.Equations, 1);
        for (var column = 2; column < z.Count / n; column++)
            rates = rates.Join(values(RightHandSide.Tangent, column));
        return rates;
    };

    /// <summary>
    /// Evaluates expressions at a time and state, with the perturbations of one of the tangent vectors that follow it.
    /// </summary>
    public Func<IReadOnlyList<Expr>, int, State> At(History.Reader? reader, Real t, State z, Expr[]? paired = null)
    {
        State[] delayed = [.. Dynamics.Delays.Select((_, k) => reader!.Past(k, t, z))];
        var draw = Noise?.At(t, z);
        return (roots, column) => Point.Values(roots, leaf => leaf == Expr.Time ? t
            : Draw.IsDrawn(leaf) ? draw!(leaf)
            : (leaf.Op == Op.Delayed ? delayed[Array.IndexOf(Dynamics.Delays, leaf[0])] : z)[Dynamics.Place(leaf, column)],
            paired);
    }

    /// <summary>The equations' value now.</summary>
    public State Rate() => RateAt(T.Value);

    /// <summary>The same at a time that the stepper has yet to write. A past event can make a dde's jump then.</summary>
    public State RateAt(Real t, bool justBefore = false) => Field(History?.Read(0, null, justBefore: justBefore))(t, X.Value);
}
