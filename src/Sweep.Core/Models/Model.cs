using Sweep.Expressions;
using Sweep.Yaml;

namespace Sweep.Models;

/// <summary>A <c>leslie</c> model is a map once it has been read.</summary>
internal enum ModelKind { Map, Ode, Dde, Sde }

/// <summary>A limit on a parameter; an open one excludes <paramref name="Value"/> itself.</summary>
internal readonly record struct Bound(double Value, bool Open);

internal sealed record Parameter(string Name, double Default, Bound? Lower = null, Bound? Upper = null, string? About = null)
{
    public bool Whole { get; init; }

    /// <summary>The bounds in words, such as "at least 0 and below 1".</summary>
    public string Rule => string.Join(" and ", new[]
    {
        Whole ? "a whole number" : null,
        Lower is { } lower ? $"{(lower.Open ? "above" : "at least")} {Syntax.Format(lower.Value)}" : null,
        Upper is { } upper ? $"{(upper.Open ? "below" : "at most")} {Syntax.Format(upper.Value)}" : null,
    }.OfType<string>().DefaultIfEmpty("a finite number"));

    public bool Allows(double value) => (Whole ? double.IsInteger(value) : double.IsFinite(value))
        && (Lower is not { } lower || value > lower.Value || (value == lower.Value && !lower.Open))
        && (Upper is not { } upper || value < upper.Value || (value == upper.Value && !upper.Open));
}

/// <summary>
/// An expression of parameters that must keep within the bounds of <paramref name="Limits"/>, which also names it.
/// </summary>
internal sealed record Constraint(Expr Value, Parameter Limits, SourcePosition Position);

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

    /// <summary>Its arrays and functions, which a study's expressions may use too.</summary>
    public Glossary Glossary { get; init; } = new();

    /// <summary>Each variable's start, as an expression of parameters.</summary>
    public required IReadOnlyList<Expr> Initial { get; init; }

    /// <summary>The starts as written, where one may follow another through the symbol <c>initial_x</c>.</summary>
    public IReadOnlyList<Expr> Starts { get; init; } = [];

    /// <summary>The variables whose start the file leaves to a default.</summary>
    public IReadOnlyList<string> Unstarted { get; init; } = [];

    /// <summary>A dde's past, as expressions of time and parameters. A variable without one was always at its start.</summary>
    public IReadOnlyDictionary<string, Expr> History { get; init; } = new Dictionary<string, Expr>();

    /// <summary>The period of each variable that is declared to lie on a circle.</summary>
    public IReadOnlyDictionary<string, Expr> Angles { get; init; } = new Dictionary<string, Expr>();
    public IReadOnlyList<Constraint> Constraints { get; init; } = [];
    public IReadOnlyList<ModelEvent> Events { get; init; } = [];

    /// <summary>The distinct delays, in order of appearance.</summary>
    public IReadOnlyList<Expr> Delays =>
        [.. Graph.Nodes(Equations).Where(node => node.Op == Op.Delayed).Select(node => node[0]).Distinct()];
    /// <summary>Whether its runs differ by chance.</summary>
    public bool HasNoise => Noise is not null;
    public Noise? Noise { get; init; }

    public bool Nonnegative { get; init; }
    public IReadOnlyList<DeclaredEquilibrium> Equilibria { get; init; } = [];

    /// <summary>The model as YAML that stands alone, for the manifest and for people.</summary>
    public string Text { get; init; } = "";

    /// <summary>Its errors have been reported. It serves only to find those of its study, which never runs.</summary>
    public bool Faulty { get; init; }

    /// <summary>The file in canonical form, with its defaults filled in.</summary>
    public Outline Outline { get; init; } = [];
    public SourcePosition Position { get; init; }
}
