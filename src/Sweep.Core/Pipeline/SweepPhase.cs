using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Results.Summaries;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>Evaluates the points of the design.</summary>
internal sealed class SweepPhase : PartPhase
{
    public override bool Located => false;

    public override BlockSpan WidestSpan(RunContext context) => BlockSpan.AnyParts;

    public override IAnalysis Analyse(RunContext context, int model) => context.AnalysisOf(model);

    public override Func<BlockResult, int, int, Tally> Summariser(RunContext context)
    {
        var points = new TableSchema(TableKind.Points, context.Study);
        return (rows, _, model) => Tally.Of(rows, context.Study.Sweeps[model], points, model);
    }
}
