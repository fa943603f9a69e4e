using Sweep.Models;

namespace Sweep.Studies;

internal enum EquilibriumSource { Auto, Declared, Search }

internal sealed record StabilityOptions
{
    public EquilibriumSource Equilibria { get; init; }
    public bool MMatrix { get; init; }
    public bool Eigenvalues { get; init; }
}

internal enum Solver { Auto, Rk4, Adaptive, Stiff, Taylor }

/// <summary>The last <paramref name="Last"/> states of the run, <paramref name="Every"/> apart, ending at its end.</summary>
internal sealed record Recording(int Last, double Every)
{
    /// <summary>The definitions to record beside the variables.</summary>
    public IReadOnlyList<string> Also { get; init; } = [];

    /// <summary>Those of them that a model has.</summary>
    public IEnumerable<string> DefinitionsOf(Model model) => Also.Where(model.Definitions.ContainsKey);
}

internal sealed record LongRunOptions
{
    public double Transient { get; init; } = 1000;
    public double Observe { get; init; } = 1000;

    /// <summary>The keys of the measures asked for.</summary>
    public IReadOnlyList<string> Measures { get; init; } = ["final", "mean", "range", "attractor"];
    public Solver Solver { get; init; }

    /// <summary>The step of <see cref="Solver.Rk4"/>, and of an sde.</summary>
    public double Dt { get; init; }
    public double Rtol { get; init; } = 1e-8;

    /// <summary>Null where it is to follow each variable's own scale.</summary>
    public double? Atol { get; init; }

    /// <summary>The longest step of an adaptive solver, if there is a limit.</summary>
    public double? DtMax { get; init; }

    /// <summary>The most steps that an adaptive solver may try at one point.</summary>
    public long MaxSteps { get; init; } = 10_000_000;
    public bool EarlyExit { get; init; } = true;
    public int Starts { get; init; } = 1;
    public Recording? Record { get; init; }

    /// <summary>The runs of a model with noise, which are reduced to means. Null for one run, reported as it is.</summary>
    public int? Replicates { get; init; }

    /// <summary>Probabilities, in ascending order.</summary>
    public IReadOnlyList<double> Quantiles { get; init; } = [];

    /// <summary>Whether every point sees the same draws.</summary>
    public bool CommonNoise { get; init; } = true;

    /// <summary>The runs at each point.</summary>
    public int RunsOf(Model model) => Starts * (model.HasNoise ? Replicates ?? 1 : 1);

    /// <summary>The step of a kind of model, or 0 where the solver chooses its own.</summary>
    public double StepOf(ModelKind kind) => kind == ModelKind.Map ? 1 : kind == ModelKind.Sde || Solver == Solver.Rk4 ? Dt : 0;
}

internal enum TableKind { Points, Equilibria, Attractors, Trajectories, Counterexamples, Replicates, Boundaries, Optima }

internal static class TableKinds
{
    /// <summary>Whether its rows come from <c>locate</c>, and not from the sweep.</summary>
    public static bool IsLocated(this TableKind table) => table is TableKind.Boundaries or TableKind.Optima;
}

internal enum Compression { Snappy, Zstd, None }

internal sealed record OutputOptions
{
    /// <summary>The tables to write, each of which the study's analyses give.</summary>
    public required IReadOnlyList<TableKind> Tables { get; init; }
    public Compression Compression { get; init; }

    /// <summary>Null leaves the size of a part to be derived from the study.</summary>
    public long? PartPoints { get; init; }
}
