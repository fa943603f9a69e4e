using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Kernels;
using Sweep.Studies;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Solvers;

/// <summary>Something that watches an orbit as a solver advances it.</summary>
internal interface IObserver
{
    /// <summary>A map has reached <paramref name="x"/> at time <paramref name="t"/>.</summary>
    void Visit(Real t, State x);

    /// <summary>A flow has taken a step.</summary>
    void Cover(Arc arc);

    /// <summary>A map's tangent vectors were rescaled at time <paramref name="t"/>, as they are every few steps.</summary>
    void Rescaled(Real t)
    {
    }
}

/// <summary>Advances an orbit.</summary>
internal interface IStepper
{
    /// <summary>The step that it would take next.</summary>
    Real StepSize { get; }

    /// <summary>
    /// Does a bounded amount of work towards the time <paramref name="end"/>, which it meets exactly when it gets there.
    /// <paramref name="step"/> is the step for a method that does not choose its own.
    /// </summary>
    void Advance(Real end, Real step, Tangents? tangents, IObserver? observer);
}

/// <summary>The trajectory that a lane follows.</summary>
internal sealed class Orbit
{
    // Subnormal numbers are slow and there is no mode that flushes them. This leaves room for small coefficients.
    private const double Negligible = 1e-290;

    // What has been cut off each variable since it came to 0.
    private readonly StateVar deficit;

    public Orbit(Point point, State start, LongRunOptions options, bool perturbed)
    {
        (Point, Start, Options, Forcing) = (point, start, options, Forcing.Of(point));
        Motion = new(Dynamics, options);
        (X, Peak, deficit) = (new(start), new(start.Map(Abs)), new(State.Filled(start.Count, 0)));
        Status = new(Select(point.InBounds, Select(start.IsFinite, 0, (double)PointStatus.Undefined),
            (double)PointStatus.OutOfBounds));
        History = Dynamics.Lagged.Length == 0 ? null : new(point, start, perturbed, options.Dt);
        IsPerCapita = [.. Saturation.WhenRare(Dynamics.Equations, Dynamics)
            .Select((f, i) => Algebra.Quotient(f, Dynamics.Variables[i]) is not null)];
    }

    public Point Point { get; }
    public Dynamics Dynamics => Point.Dynamics;
    public Motion Motion { get; }
    public LongRunOptions Options { get; }
    public Forcing Forcing { get; }
    public State Start { get; }
    public StateVar X { get; }
    public Var T { get; } = new(0);

    /// <summary>The greatest magnitude seen in each variable, which is the only scale that a vanishing one has.</summary>
    public StateVar Peak { get; }
    public Var Status { get; }

    /// <summary>
    /// The lowest that any variable of a nonnegative map has been, if below 0. The map goes on, and may yet overflow.
    /// </summary>
    public Var Lowest { get; } = new(0);
    public History? History { get; }

    /// <summary>Whether each variable is a factor of its own equation, so that it can become very rare and return.</summary>
    public bool[] IsPerCapita { get; }
    public Mask Alive => Status.Value.Is(0);

    public static State Flushed(State x) => x.Map(value => Select(Abs(value) < Negligible, 0, value));

    /// <summary>The state followed by any tangent vectors.</summary>
    public State With(Tangents? tangents) => tangents is null ? X.Value : X.Value.Join(tangents.V.Value);

    public void Fail(Mask condition, PointStatus cause) => Status.SetWhere(condition & Alive, (double)cause);

    /// <summary>Keeps the state that a stretch of steps ended in.</summary>
    public void Arrive(State x) => (X.Value, Peak.Value) = (x, Peak.Value.Zip(x, (peak, value) => Max(Abs(value), peak)));

    /// <summary>
    /// Fails a flow whose equations have left the domain, given what was cut off below 0 lately: more than a solver's error
    /// explains where the equations point outwards, or far more in any case.
    /// </summary>
    public void CheckDomain(State clamped)
    {
        var allowed = Peak.Value.Map(peak => 100 * Options.Atol + Math.Max(100 * Options.Rtol, 1e-6) * peak + Tiny);
        // Steps along the edge can be so short that no one stretch of them cuts off much.
        var lost = deficit.Value - clamped;
        deficit.Value = lost.Zip(X.Value, (total, value) => Select(value.Is(0), total, 0));
        var excess = lost / allowed;
        Control.If(Any(excess.Select(value => value > 1)), () =>
        {
            var onEdge = X.Value.Zip(excess, (value, over) => Select(over > 1, 0, value));
            var rate = Field(History?.Read(0, null))(T.Value, onEdge);
            Fail(Any(excess.Select((over, i) => (clamped[i] < -1000 * allowed[i]) | ((over > 1) & (rate[i] < 0)))),
                PointStatus.LeftDomain);
        });
    }

    /// <summary>Whether it has stopped only because a species that is still multiplying fell below the least double.</summary>
    public Mask IsStranded()
    {
        var x = X.Value;
        var invades = Any(Dynamics.Steady.Select((f, i) => Algebra.Quotient(f, Dynamics.Variables[i]) is { } growth
            ? x[i].Is(0) & (Start[i] > 0) & (Point.AtRest([growth], x)[0] > 0) : false));
        return invades & !Forcing.Active
            & All(Point.AtRest(Dynamics.Steady, x).Select((rate, i) => Abs(rate) <= 1e-9 * Abs(x[i])));
    }

    /// <summary>The equations, on the state followed by each tangent vector. A dde needs a reader of its history.</summary>
    public VectorField Field(History.Reader? reader = null) => (t, z) =>
    {
        var (n, values) = (Dynamics.Size, At(reader, t, z));
        var rates = values(z.Count > n ? [.. Motion.Equations, .. Motion.Tangent] : Motion.Equations, 1);
        for (var column = 2; column < z.Count / n; column++)
            rates = rates.Join(values(Motion.Tangent, column));
        return rates;
    };

    /// <summary>
    /// Evaluates expressions at a time and state, with the perturbations of one of the tangent vectors that follow it.
    /// </summary>
    public Func<IReadOnlyList<Expr>, int, State> At(History.Reader? reader, Real t, State z)
    {
        State[] delayed = [.. Dynamics.Delays.Select((_, k) => reader!.Past(k, t, z))];
        return (roots, column) => Point.Values(roots, leaf => leaf == Expr.Time ? t
            : (leaf.Op == Op.Delayed ? delayed[Array.IndexOf(Dynamics.Delays, leaf[0])] : z)[Dynamics.Place(leaf, column)]);
    }

    /// <summary>The equations' value now.</summary>
    public State Rate() => Field(History?.Read(0, null))(T.Value, X.Value);
}
