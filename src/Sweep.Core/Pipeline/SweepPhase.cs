using System.Diagnostics;
using Sweep.Results;

namespace Sweep.Pipeline;

/// <summary>Evaluates the points of the design.</summary>
internal sealed class SweepPhase : IPhase
{
    public PhaseResult Run(RunContext context, PhaseResult before)
    {
        bool Counts(PartId part) => !context.Options.Overwrite && context.Shard.Owns(before.Manifest, part);
        var computed = Compute(context, new RunState(before.Folder, before.Manifest, wanted: Counts));
        return new(before.Folder, before.Manifest, before.Changed || computed);
    }

    /// <summary>Says whether there was anything to compute.</summary>
    private static bool Compute(RunContext context, RunState before)
    {
        var (study, options, backend, cancellation) = context;
        var shard = context.Shard;
        var (parts, resumed, total) = (new List<PartId>(), 0L, 0L);
        foreach (var state in before.Models)
        {
            resumed += state.Summary.Points;
            foreach (var part in Runner.MissingParts(state).Where(part => shard.Owns(before.Manifest, part)))
            {
                parts.Add(part);
                total += state.Model.PointsOf(part.Index);
            }
        }
        if (total > 0 && !backend.MayMix && !options.Overwrite)
            OneDevice.Require(backend, before, shard);
        var (threads, clock) = (options.Threads ?? Cores.Allowed(), Stopwatch.StartNew());
        Report(0);
        if (total == 0)
            return false;

        // A torn file must not stay in readers' sight while its part waits to be redone.
        foreach (var damage in before.Damaged.Where(damage => File.Exists(Path.Join(before.Folder.Root, damage.Path))))
            File.Delete(Path.Join(before.Folder.Root, damage.Path));
        using var engine = new Engine(study, before.Folder, before.Manifest, backend, threads, cancellation);
        engine.Run(parts, total, Report);
        Report(total);
        return true;

        void Report(long computed) => options.Progress?.Invoke(new(resumed + total, resumed, computed, threads, clock.Elapsed));
    }
}
