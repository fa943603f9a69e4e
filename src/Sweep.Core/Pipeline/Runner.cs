using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>Runs or resumes a study in a folder.</summary>
internal static class Runner
{
    private const long MostParts = 10_000_000;

    private static readonly IPhase[] Phases = [new SweepPhase(), new LocatePhase(), new ClosingPhase()];

    public static RunState Run(Study study, RunOptions options, Backend backend, CancellationToken cancellation)
    {
        using var context = new RunContext(study, options, backend, cancellation);
        var folder = FolderFor(study, options.Output);
        var wanted = Plan(study, folder);
        return folder.Guard("write", () =>
        {
            // A shard must not wipe what its fellows have just written, so it only redoes its own parts.
            var manifest = options.Overwrite
                ? Overwriting.Replace(folder, wanted, shared: context.Shard.Count > 1) : FolderSetup.Prepare(folder, wanted);
            var requireFolder = FolderSetup.Watch(folder, manifest);
            var leftovers = RunFolder.FilesIn(folder.Unfinished);
            var result = new PhaseResult(folder, manifest);
            foreach (var phase in Phases)
            {
                result = phase.Run(context, result);
                requireFolder();
            }
            var after = result.State ?? new(folder, manifest);
            RemoveLeftovers(leftovers, after);
            return after;
        });
    }

    public static RunFolder FolderFor(Study study, string? output)
    {
        var folder = new RunFolder(output ?? Path.Join("results", study.Name));
        var root = Path.GetFullPath(folder.Root);
        foreach (var file in study.Table?.Files ?? [])
        {
            if (Path.GetRelativePath(root, file).Split(Path.DirectorySeparatorChar) is [not "..", var model, _]
                && model.StartsWith("model=", StringComparison.Ordinal))
                throw folder.Refusal("The study takes its points from the results in this folder.", "Choose another with --out.");
        }
        return folder;
    }

    /// <summary>The manifest that a fresh run would have.</summary>
    public static Manifest Plan(Study study, RunFolder folder)
    {
        var manifest = Manifest.Of(study, sweep => Sizes.PartPoints(study, sweep));
        var model = manifest.Models.FirstOrDefault(model => model.Parts > MostParts);
        return model is null ? manifest : throw folder.Refusal(
            $"The {model.Points:N0} points of {model.Name} would make {model.Parts:N0} parts, and a run can have {MostParts:N0}.",
            "Raise output.part_points, or sweep fewer points.");
    }

    public static IEnumerable<PartId> MissingParts(ModelState state)
    {
        for (var index = 0L; index < state.Model.Parts; index++)
        {
            if (!state.IsFinished(index))
                yield return new(state.Model.Name, index);
            if (!state.IsLocated(index))
                yield return new(state.Model.Name, index, Located: true);
        }
    }

    /// <summary>A killed process leaves unfinished files. They go once their part is done, when no live one needs them.</summary>
    private static void RemoveLeftovers(string[] leftovers, RunState state)
    {
        foreach (var file in leftovers.Where(file => file.EndsWith(".tmp", StringComparison.Ordinal)))
        {
            if (RunFolder.OwnerOf(file) is { } part ? state.IsFinished(part) : state.Complete)
                File.Delete(file);
        }
    }
}
