using System.IO.Hashing;
using System.Text.Json;
using Sweep.Results;
using Sweep.Results.Summaries;
using Sweep.Results.Writing;
using Sweep.Studies;

namespace Sweep.Pipeline;

/// <summary>
/// Takes a few made-up rows through the storing code, in memory. A process spends its start on one core, reading the study
/// and compiling kernels; this has another load and compile what comes next.
/// </summary>
internal static class Rehearsal
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
            new Thread(Run) { IsBackground = true }.Start();
    }

    private static void Run()
    {
        new YamlDotNet.Core.Parser(new StringReader("a: 1")).MoveNext();
        var (tally, numbers, bytes) = (new Tally(), new NumberTally(), new ByteBuffer());
        var values = new double[64];
        for (var i = 0; i < values.Length; i++)
            values[i] = i / 3.0;
        numbers.Add(values);
        tally.Numbers["x"] = numbers;
        tally.Labels["status"] = new() { ["ok"] = 1, ["overflow"] = 1 };

        var provenance = new Provenance(Environment.MachineName, "", "", DateTime.UtcNow, 1);
        var receipt = new Receipt(new("", 0), "", provenance, [new(TableKind.Points, 1, 1, XxHash3.HashToUInt64(new byte[512]))]);
        using var document = JsonDocument.Parse(receipt.ToJson(tally));
        using (var encoder = new ColumnEncoder(Compression.Snappy))
        {
            encoder.Encode(ColumnType.Index, values, [], bytes);
            encoder.Encode(ColumnType.Real, values, [], bytes);
            encoder.Encode(ColumnType.Label, [0, 1, double.NaN], ["a", "b"], bytes);
        }
        Receipt.Read(document.RootElement);
        _ = new PointSummary(Tally.Read(document.RootElement.GetProperty("summary")), []);
    }
}
