namespace Sweep;

/// <summary>Where and how to run a study. None of it changes the results.</summary>
public sealed record RunOptions
{
    /// <summary>The folder for the results. By default it is <c>results/NAME</c> under the current directory.</summary>
    public string? Output { get; init; }

    /// <summary>The cores to keep busy. By default, those that Slurm or PBS granted, or else all.</summary>
    public int? Threads { get; init; }

    /// <summary>Which of <see cref="ShardCount"/> shares of the parts to compute, counting from 0.</summary>
    public int ShardIndex { get; init; }

    /// <summary>The number of processes that share the run, each with its own <see cref="ShardIndex"/>.</summary>
    public int ShardCount { get; init; } = 1;

    /// <summary>Whether to remove the results that the folder holds instead of resuming them.</summary>
    public bool Overwrite { get; init; }

    /// <summary>Called on the caller's thread at the start, about ten times a second, and at the end.</summary>
    public Action<RunProgress>? Progress { get; init; }
}

/// <summary>How far a process has got with its share of a run.</summary>
public sealed class RunProgress
{
    internal RunProgress(long total, long resumed, long computed, int threads, TimeSpan elapsed) =>
        (Total, Resumed, Computed, Threads, Elapsed) = (total, resumed, computed, threads, elapsed);

    /// <summary>
    /// Whether the figures are those of a study's <c>locate</c>, which goes over the points again after the sweep.
    /// </summary>
    public bool Locating { get; internal init; }

    /// <summary>The points of the share.</summary>
    public long Total { get; }

    /// <summary>Those that an earlier process had finished.</summary>
    public long Resumed { get; }

    /// <summary>Those that this process has computed.</summary>
    public long Computed { get; }

    /// <summary>The number of threads at work.</summary>
    public int Threads { get; }

    /// <summary>The time since they began.</summary>
    public TimeSpan Elapsed { get; }
}
