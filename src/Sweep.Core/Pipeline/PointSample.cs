using System.Diagnostics;
using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Results.Summaries;
using Sweep.Results.Writing;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>Blocks of points from all over a design, computed and encoded as a run would.</summary>
internal sealed class PointSample
{
    private readonly Study study;
    private readonly int model;
    private readonly List<BlockResult> held = [];
    private long heldPoints;

    /// <summary>Samples for half of <paramref name="budget"/>, and gives up on a block that takes twice it.</summary>
    public PointSample(Study study, int model, IAnalysis analysis, TimeSpan budget)
    {
        (this.study, this.model) = (study, model);
        var sweep = study.Sweeps[model];
        var (total, group) = (sweep.Design.Count, Sizes.GroupPoints(study, sweep));
        using var evaluator = analysis.CreateEvaluator();
        var batch = new PointBatch(sweep.Design);
        var (points, scratch) = (new TableSchema(TableKind.Points, study), new BlockResult(study, sweep));
        var largest = (int)Math.Min(Math.Min(analysis.BlockPoints, group), total);
        var size = Math.Min(Sizes.Lanes, largest);

        // The first block pays for compilation, which cannot be cancelled: one that stops late is worth another try.
        var first = Time(0, scratch);
        for (var tries = 0; tries < 3 && first.Tally is null && first.Took > 2.1 * budget; tries++)
            first = Time(0, scratch);
        var (clock, place) = (Stopwatch.StartNew(), 0.5);
        while (first.Tally is not null && clock.Elapsed < budget / 2 && Points < 2 * total)
        {
            // Golden-section steps leave no large gap, however soon the time runs out.
            place = (place + Forecast.GoldenSection) % 1;
            var rows = heldPoints + size <= group ? new BlockResult(study, sweep) : scratch;
            if (Time((long)(place * (total - size + 1)), rows) is not ({ } tally, var took))
                break;
            Summary.Add(tally);
            (Blocks, Work) = (Blocks + 1, Work + took);
            foreach (var (table, kept) in rows.Tables)
                Rows[table] = Rows.GetValueOrDefault(table) + kept.Count;

            // A block that a filter has emptied says nothing of how rows encode.
            if (rows != scratch && rows.Points.Count > 0)
            {
                held.Add(rows);
                heldPoints += size;
            }
            if (took < budget / 200)
                size = Math.Min(2 * size, largest);
        }

        (Tally? Tally, TimeSpan Took) Time(long from, BlockResult rows)
        {
            using var deadline = new CancellationTokenSource(2 * budget);
            var began = Stopwatch.GetTimestamp();
            try
            {
                evaluator.Evaluate(batch.Take(from, size), rows, deadline.Token);
                deadline.Token.ThrowIfCancellationRequested();
            }
            catch (OperationCanceledException)
            {
                return (null, Stopwatch.GetElapsedTime(began));
            }
            var tally = Tally.Of(rows, sweep, points, model);
            rows.DropUnwanted();
            return (tally, Stopwatch.GetElapsedTime(began));
        }
    }

    public long Points => Summary.Points;
    public int Blocks { get; }
    public TimeSpan Work { get; }
    public Tally Summary { get; } = new();

    /// <summary>The rows that <c>output.where</c> left.</summary>
    public Dictionary<TableKind, long> Rows { get; } = [];

    /// <summary>What a table's rows take in a file and in the encoder, for each point of the sample.</summary>
    public (double Bytes, double Seconds) Encode(TableKind table)
    {
        using var encoder = new RowGroupEncoder(study.Output.Compression);
        var (schema, encoded) = (new TableSchema(table, study), new EncodedRows());
        var rows = held.ConvertAll(block => block.Tables[table]);
        var rowsPerPoint = (double)Rows[table] / Points;

        // The first pass pays for compilation and for buffers.
        encoder.Encode(schema, model, rows, encoded);
        if (encoded.Rows == 0)
            return (rowsPerPoint * schema.Columns.Count * sizeof(double), 0);
        var began = Stopwatch.GetTimestamp();
        encoder.Encode(schema, model, rows, encoded);
        var share = rowsPerPoint / encoded.Rows;
        return (share * encoded.Bytes.Length, share * Stopwatch.GetElapsedTime(began).TotalSeconds);
    }
}
