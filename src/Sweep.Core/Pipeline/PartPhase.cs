using System.Diagnostics;
using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Results.Summaries;

namespace Sweep.Pipeline;

/// <summary>A phase that takes the design's points through an analysis, a part at a time.</summary>
internal abstract class PartPhase : IPhase
{
    /// <summary>The <see cref="PartId.Located"/> of its parts, which also says what tables they hold.</summary>
    public abstract bool Located { get; }

    /// <summary>How far a block may reach on a device that needs full batches.</summary>
    public abstract BlockSpan WidestSpan(RunContext context);

    public abstract IAnalysis Analyse(RunContext context, int model);

    /// <summary>Gives what sums up a block of so many points of a model, before <c>output.where</c> thins it.</summary>
    public abstract Func<BlockResult, int, int, Tally> Summariser(RunContext context);

    public virtual PhaseResult Run(RunContext context, PhaseResult before)
    {
        bool Counts(PartId part) => !context.Options.Overwrite && context.Shard.Owns(before.Manifest, part);
        var computed = Compute(context, new RunState(before.Folder, before.Manifest, wanted: Counts));
        return new(before.Folder, before.Manifest, before.Changed || computed);
    }

    /// <summary>Says whether there was anything to compute.</summary>
    private bool Compute(RunContext context, RunState before)
    {
        var (options, shard) = (context.Options, context.Shard);
        var (parts, resumed, total) = (new List<PartId>(), 0L, 0L);
        foreach (var state in before.Models)
        {
            resumed += (Located ? state.Located : state.Summary).Points;
            var missing = Runner.MissingParts(state).Where(part => part.Located == Located);
            foreach (var part in missing.Where(part => shard.Owns(before.Manifest, part)))
            {
                parts.Add(part);
                total += state.Model.PointsOf(part.Index);
            }
        }
        if (total > 0 && !context.Backend.MayMix && !options.Overwrite)
            OneDevice.Require(context.Backend, before, shard);
        var (threads, clock) = (options.Threads ?? Cores.Allowed(), Stopwatch.StartNew());
        Report(0);
        if (total == 0)
            return false;

        // A torn file must not stay in readers' sight while its part waits to be redone.
        foreach (var damage in before.Damaged.Where(damage => File.Exists(Path.Join(before.Folder.Root, damage.Path))))
            File.Delete(Path.Join(before.Folder.Root, damage.Path));
        using var engine = new Engine(context, this, before.Folder, before.Manifest, threads);
        engine.Run(parts, total, Report);
        Report(total);
        return true;

        void Report(long computed) =>
            options.Progress?.Invoke(new(resumed + total, resumed, computed, threads, clock.Elapsed) { Locating = Located });
    }
}
