using Sweep.Expressions;
using Sweep.Models;
using Sweep.Studies.Tables;
using Sweep.Yaml;

namespace Sweep.Studies;

/// <summary>A study with every name resolved and every default filled in.</summary>
internal sealed record Study
{
    public required string Name { get; init; }
    public long Seed { get; init; }
    public required IReadOnlyList<ModelSweep> Sweeps { get; init; }

    /// <summary>Null when the study does not run this analysis; likewise <see cref="LongRun"/>.</summary>
    public StabilityOptions? Stability { get; init; }
    public LongRunOptions? LongRun { get; init; }
    public required OutputOptions Output { get; init; }

    /// <summary>What the files leave to a default or pass over, and the user should hear of before a run.</summary>
    public IReadOnlyList<InputError> Warnings { get; init; } = [];

    /// <summary>The study's file, its models' files and its table's, as full paths.</summary>
    public IReadOnlyList<string> InputFiles { get; init; } = [];
    public TableSource? Table { get; init; }

    /// <summary>
    /// The canonical form of those keys that the records hold only in compiled form.
    /// </summary>
    public Outline Outline { get; init; } = [];
}

/// <summary>One model of a study and the points at which it is analysed.</summary>
internal sealed record ModelSweep
{
    public required Model Model { get; init; }
    public required Design Design { get; init; }

    /// <summary>
    /// The value of each parameter that is not an axis: a constant, or an expression of other parameters and axes, with no
    /// cycle. They stay apart from the equations so that a kernel can bound their rounding error.
    /// </summary>
    public required IReadOnlyDictionary<string, Expr> Settings { get; init; }

    /// <summary>A start for each variable.</summary>
    public required IReadOnlyList<Start> Initial { get; init; }

    /// <summary>The search's limits, by variable name.</summary>
    public IReadOnlyDictionary<string, (double From, double To)> Box { get; init; } =
        new Dictionary<string, (double From, double To)>();

    /// <summary>
    /// Like <see cref="Claims"/> and <see cref="Where"/>, these hold parameters, axes and the symbols of <see cref="Facts"/>.
    /// </summary>
    public IReadOnlyList<(string Name, Expr Value)> Columns { get; init; } = [];
    public IReadOnlyList<Claim> Claims { get; init; } = [];
    public Expr? Where { get; init; }

    /// <summary>Null where nothing is looked for between the points.</summary>
    public LocateOptions? Locate { get; init; }

    /// <summary>The results that those expressions read, by symbol name. No parameter or axis can have such a name.</summary>
    public IReadOnlyDictionary<string, Fact> Facts { get; init; } = new Dictionary<string, Fact>();

    /// <summary>With replicates, the columns that have a value in each run, in terms of <see cref="RunFacts"/>.</summary>
    public IReadOnlyList<(string Name, Expr Value)> RunColumns { get; init; } = [];

    /// <summary>The results of each run that the statistics among <see cref="Facts"/> read.</summary>
    public IReadOnlyDictionary<string, Fact> RunFacts { get; init; } = new Dictionary<string, Fact>();

    public IEnumerable<Reduction> Reductions =>
        Facts.Values.Concat(RunFacts.Values).Select(fact => fact.Reduction).OfType<Reduction>();
}

/// <summary>
/// A variable's start: <paramref name="From"/> alone, or a range to draw from. Both are expressions of parameters and axes.
/// </summary>
internal sealed record Start(Expr From, Expr? To = null, Scale Scale = Scale.Linear);

/// <summary>A theorem: wherever <paramref name="When"/> holds, so does <paramref name="Then"/>.</summary>
internal sealed record Claim(string Name, Expr When, Expr Then);

internal enum FactKind
{
    /// <summary>The value of a numeric column of the results.</summary>
    Column,
    /// <summary>Whether a label column equals <see cref="Fact.Label"/>, as in <c>attractor == "cycle"</c>.</summary>
    Label,
    /// <summary>The value of <see cref="Fact.Reduction"/>. The subject only tells it from the others.</summary>
    Reduction,

    /// <summary>The value of <see cref="Fact.Statistic"/>, likewise.</summary>
    Statistic,

    Exists,
    Stable,
    Reached,
}

/// <summary>
/// Something that an analysis finds about a point. <paramref name="Subject"/> names a column or an equilibrium.
/// </summary>
internal sealed record Fact(
    FactKind Kind, string Subject, string? Label = null, Reduction? Reduction = null, Statistic? Statistic = null);
