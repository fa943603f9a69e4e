using Sweep.Expressions;

namespace Sweep.Models;

/// <summary>A jump of the state. Events at one time fire in the order of the file.</summary>
/// <param name="Name">What <c>count</c> calls it.</param>
/// <param name="Trigger">When it fires.</param>
/// <param name="Reset">Each variable's new value, from the time and state before. One left alone is its own symbol.</param>
/// <param name="Position">Where it is written.</param>
internal sealed record ModelEvent(string Name, Trigger Trigger, IReadOnlyList<Expr> Reset, SourcePosition Position)
{
    /// <summary>Enough for one for each variable of the largest model.</summary>
    public const int Most = 1024;
}

internal abstract record Trigger
{
    /// <summary>At First + k Every for k = 0, 1, and so on. Both are expressions of parameters.</summary>
    public sealed record Periodic(Expr Every, Expr First) : Trigger;

    /// <summary>At each of some times, which are expressions of parameters, in any order.</summary>
    public sealed record Listed(IReadOnlyList<Expr> Times) : Trigger;

    /// <summary>Whenever a condition on the time and state turns true.</summary>
    public sealed record Conditional(Expr Condition) : Trigger;
}
