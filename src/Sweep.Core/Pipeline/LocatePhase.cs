using Sweep.Analysis.Rows;
using Sweep.Results.Summaries;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>
/// Finds what lies between each point and its next neighbours. Its parts span the same points as the sweep's and go to the same
/// shards. It reads no file: a neighbour that this process did not sweep is evaluated again.
/// </summary>
internal sealed class LocatePhase : PartPhase
{
    public override bool Located => true;

    // An optimum's row names its best point, and not the one whose part stores it, so a block of them cannot be divided.
    public override BlockSpan WidestSpan(RunContext context) =>
        context.Study.Output.Tables.Contains(TableKind.Optima) ? BlockSpan.Group : BlockSpan.ConsecutiveParts;

    public override IAnalysis Analyse(RunContext context, int model) => context.AnalysisOf(model).Locating;

    public override Func<BlockResult, int, int, Tally> Summariser(RunContext context) =>
        (rows, points, _) => Tally.OfLocated(rows, points);

    public override PhaseResult Run(RunContext context, PhaseResult before) =>
        before.Manifest.Tables.Any(table => table.Kind.IsLocated()) ? base.Run(context, before) : before;
}
