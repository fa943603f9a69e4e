using Sweep.Expressions;

namespace Sweep.Models;

/// <summary>A <c>leslie</c> model is a map once it has been read.</summary>
internal enum ModelKind { Map, Ode, Dde }

/// <summary>A limit on a parameter; an open one excludes <paramref name="Value"/> itself.</summary>
internal readonly record struct Bound(double Value, bool Open);

internal sealed record Parameter(string Name, double Default, Bound? Lower = null, Bound? Upper = null, string? About = null);

/// <summary>A closed form, with a coordinate for each variable as an expression of parameters.</summary>
internal sealed record DeclaredEquilibrium(string Name, IReadOnlyList<Expr> Coordinates, SourcePosition Position);

/// <summary>
/// A dynamical system. Definitions are already inlined, so its expressions hold only parameters and variables (as
/// symbols of those names), time and delayed variables.
/// </summary>
internal sealed record Model
{
    public required string Name { get; init; }
    public required ModelKind Kind { get; init; }
    public string? About { get; init; }
    public string? Source { get; init; }
    public required IReadOnlyList<Parameter> Parameters { get; init; }
    public required IReadOnlyList<string> Variables { get; init; }

    /// <summary>The next value or the rate of each variable.</summary>
    public required IReadOnlyList<Expr> Equations { get; init; }
    public IReadOnlyDictionary<string, Expr> Definitions { get; init; } = new Dictionary<string, Expr>();

    /// <summary>Each variable's start, as an expression of parameters.</summary>
    public required IReadOnlyList<Expr> Initial { get; init; }
    public bool Nonnegative { get; init; }
    public IReadOnlyList<DeclaredEquilibrium> Equilibria { get; init; } = [];

    /// <summary>The model as YAML that stands alone, for the manifest and for people.</summary>
    public string Text { get; init; } = "";
    public SourcePosition Position { get; init; }
}
