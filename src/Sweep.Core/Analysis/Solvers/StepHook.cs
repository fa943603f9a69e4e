using Sweep.Kernels;

namespace Sweep.Analysis.Solvers;

/// <summary>A step that a stepper has decided to keep.</summary>
/// <param name="Time">The time at its end.</param>
/// <param name="End">The state there, followed by any tangent vectors.</param>
/// <param name="Dense">A flow's solution within it.</param>
/// <param name="Lookups">What a dde read of its past to take it.</param>
internal sealed record Step(Real Time, State End, DenseOutput? Dense = null, History.Reader? Lookups = null)
{
    /// <summary>For each of the model's events, whether it is due at the end.</summary>
    public IReadOnlyList<Mask> Due { get; init; } = [];
}

/// <summary>The one place where a step is accepted, whatever method took it.</summary>
internal sealed class StepHook(Orbit orbit, Tangents? tangents = null, IObserver? observer = null)
{
    public Tangents? Tangents => tangents;

    public IObserver? Observer => observer;

    /// <summary>Whether turns of a cycle may pass unseen.</summary>
    public bool AllowsSkips => tangents is null && (observer?.AllowsSkips ?? true);

    /// <summary>Whether anything will look within a step.</summary>
    public bool IsWatched => observer is not null;

    /// <summary>The state followed by any tangent vectors: what the next step starts from.</summary>
    public State Start => tangents is null ? orbit.X.Value : orbit.X.Value.Join(tangents.V.Value);

    /// <summary>Whether accepting a step changes its end, so that the rate there cannot serve the next.</summary>
    public bool AltersEnd => tangents is { Count: > 1 };

    /// <summary>As much of a step as may be accepted: up to its first event.</summary>
    public Step Cut(Step step) => orbit.Events?.Cut(step) ?? step;

    /// <summary>
    /// Takes a step that has been <see cref="Cut"/>, and says whether an event may have changed the rate at its end. The stepper
    /// keeps the time itself, since one of fixed steps need not write it at each.
    /// </summary>
    public Mask Accept(Step step)
    {
        var n = orbit.Dynamics.Size;
        var x = step.End.Slice(0, n);
        if (step.Dense is { } dense)
        {
            orbit.History?.Append(dense, tangents);
            observer?.Cover(dense.Take(n) with { End = x });
        }
        if (orbit.Events is null)
            step.Lookups?.Commit();
        else
            orbit.History?.CatchUp(step.Time);
        orbit.X.Value = x;
        tangents?.V.Value = step.End.Slice(n, step.End.Count - n);
        var jumped = orbit.Events?.Fire(step.Time, step.Due, tangents, observer) ?? false;
        if (step.Dense is null)
            observer?.Visit(step.Time, orbit.Events is null ? x : orbit.X.Value);
        if (AltersEnd)
            tangents!.Rescale();
        return jumped;
    }

    /// <summary>Keeps a lone tangent vector in range. A stepper calls it every few steps.</summary>
    public void Pause(Real t)
    {
        if (tangents is not { Count: 1 })
            return;
        tangents.Rescale();
        observer?.Rescaled(t);
    }
}
