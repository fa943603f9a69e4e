using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Results.Writing;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>
/// The work that needs every part: the counterexamples, and the provenance in the manifest. Whichever process finds all
/// parts finished does it, and several may, since they write the same.
/// </summary>
internal sealed class ClosingPhase : IPhase
{
    public PhaseResult Run(RunContext context, PhaseResult before) =>
        before with { State = Close(context.Study, new(before.Folder, before.Manifest), before.Changed) };

    /// <summary>Gives the state afterwards. <paramref name="changed"/> says that this process has stored parts.</summary>
    public static RunState Close(Study study, RunState state, bool changed)
    {
        if (!state.HasAllParts)
            return state;
        if (!state.Complete)
        {
            for (var model = 0; model < state.Models.Count; model++)
                WriteCounterexamples(study, state, model);
            state = new(state.Folder, state.Manifest);
        }
        if (changed || !state.Manifest.ListsParts)
            ListParts(state);
        return state;
    }

    private static void WriteCounterexamples(Study study, RunState state, int model)
    {
        var (sweep, schema) = (study.Sweeps[model], new TableSchema(TableKind.Counterexamples, study));
        var rows = new RowBlock(ResultColumns.Of(TableKind.Counterexamples, study, sweep));
        var axes = sweep.Design.Axes.Select(_ => new double[1]).ToArray();
        var text = sweep.Design.TextColumns.Select(_ => new string?[1]).ToArray();
        var violations = sweep.Claims
            .SelectMany(
                claim => state.Models[model].Summary.Claims[claim.Name].Counterexamples.Select(point => (point, claim.Name)))
            .OrderBy(violation => violation.point);
        foreach (var (point, claim) in violations)
        {
            var row = rows.Grow(1);
            sweep.Design.Fill(point, 1, axes, text);
            rows.Columns[0].Values[row] = point;
            rows.Columns[1].Values[row] = rows.Columns[1].Code(claim);
            for (var axis = 0; axis < axes.Length; axis++)
                rows.Columns[axis + 2].Values[row] = axes[axis][0];
        }
        var encoded = new EncodedRows();
        using var encoder = new RowGroupEncoder(study.Output.Compression);
        encoder.Encode(schema, model, [rows], encoded);
        using var files = new PartFiles(state.Folder, new(sweep.Model.Name, PartId.Closing), [schema], study.Output.Compression);
        files.Append([encoded]);
        files.Commit(state.Manifest, "cpu", "gathered from the parts' receipts");
    }

    private static void ListParts(RunState state)
    {
        var receipts = state.Models.SelectMany(model => model.Receipts).Where(receipt => receipt.Part.Index != PartId.Closing);
        try
        {
            state.Folder.Write(state.Folder.ManifestPath, JsonIO.Bytes(json =>
            {
                state.Manifest.Write(json);
                json.WriteItems("parts", receipts, receipt =>
                {
                    receipt.Part.Write(json);
                    receipt.Provenance.Write(json);
                });
            }));
        }
        catch (FileNotFoundException)
        {
            // Another process closed the run first, and cleared this one's unfinished copy.
        }
    }
}
