using Sweep.Kernels.Simd;
using Sweep.Pipeline;
using Sweep.Reading;
using Sweep.Studies;

namespace Sweep;

/// <summary>A study that has been read and checked, ready to run.</summary>
/// <example>
/// <code>
/// var summary = SweepStudy.Load("coexistence.yaml", [("b", "0.02")]).Run(new() { Output = "results/b-0.02" });
/// Console.WriteLine(summary.Counts["regime"]["Exy"]);
/// </code>
/// </example>
public sealed class SweepStudy
{
    private readonly Study study;

    private SweepStudy(Study study) => this.study = study;

    /// <summary>The study's name.</summary>
    public string Name => study.Name;

    /// <summary>The number of points, over all its models.</summary>
    public long Points => study.Sweeps.Sum(sweep => sweep.Design.Count);

    /// <summary>What is allowed but may be a mistake, each with its place in the file.</summary>
    public IReadOnlyList<string> Warnings => [.. study.Warnings.Select(warning => warning.ToString())];

    /// <summary>Reads a study file.</summary>
    /// <param name="path">The YAML file.</param>
    /// <param name="set">Values for parameters, which act like the command line's <c>--set</c>.</param>
    /// <exception cref="InputException">The study, or a file that it names, is missing or wrong.</exception>
    public static SweepStudy Load(string path, IReadOnlyList<(string Name, string Value)>? set = null) =>
        new(StudyReader.Read(path, set));

    /// <summary>Reads a study from text.</summary>
    /// <param name="yaml">The study.</param>
    /// <param name="path">Where it would be as a file, which gives its default name and the base of its relative paths.</param>
    /// <param name="set">Values for parameters, which act like the command line's <c>--set</c>.</param>
    /// <exception cref="InputException">The study, or a file that it names, is missing or wrong.</exception>
    public static SweepStudy Parse(
        string yaml, string path = "study.yaml", IReadOnlyList<(string Name, string Value)>? set = null) =>
        new(StudyReader.Parse(yaml, path, set));

    /// <summary>Runs the study on the CPU, or resumes it, and returns when this process's share is stored.</summary>
    /// <param name="options">Where and how to run.</param>
    /// <param name="cancellation">Stops the run. Finished parts are kept, and the same call resumes from them.</param>
    /// <exception cref="InputException">The folder holds other results.</exception>
    /// <exception cref="MachineException">The disk failed. Finished parts are kept.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public RunSummary Run(RunOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads ?? 1, 1, nameof(options.Threads));
        ArgumentOutOfRangeException.ThrowIfNegative(options.ShardIndex);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(options.ShardIndex, options.ShardCount);
        using var device = new SimdDevice();
        return new(Runner.Run(study, options, Backend.On(device), cancellation));
    }
}
