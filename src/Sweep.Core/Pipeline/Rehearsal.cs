using System.IO.Hashing;
using System.Text.Json;
using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Kernels.Simd;
using Sweep.Models;
using Sweep.Results;
using Sweep.Results.Summaries;
using Sweep.Results.Writing;
using Sweep.Studies;
using Sweep.Studies.Designs;

namespace Sweep.Pipeline;

/// <summary>
/// Takes a made-up point through the analyses, and a few rows through the storing code, in memory. A process spends its start
/// on one core, reading the study and compiling kernels; this has another load and compile what comes next.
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
        Analyse();
        Store();
    }

    private static void Analyse()
    {
        Expr x = Expr.Symbol("x"), r = Expr.Symbol("r");
        var model = new Model
        {
            Name = "rehearsal",
            Kind = ModelKind.Ode,
            Parameters = [new("r", 1)],
            Variables = ["x"],
            Equations = [r * x - x * x / (1 + x)],
            Initial = [1],
            Nonnegative = true,
        };
        var sweep = new ModelSweep
        {
            Model = model,
            Design = new ProductDesign([new ListAxis("r", [0.5])], _ => true),
            Settings = new Dictionary<string, Expr>(),
            Initial = [new(1)],
        };
        var study = new Study
        {
            Name = model.Name,
            Sweeps = [sweep],
            LongRun = new() { Transient = 1, Observe = 0, Measures = ["final"], Solver = Solver.Rk4, Dt = 1 },
            Output = new() { Tables = [] },
        };
        using var analysis = new SweepAnalysis(study, sweep, new SimdDevice(SimdDevice.NativeBits));
        using var evaluator = analysis.CreateEvaluator();
        evaluator.Evaluate(new PointBatch(sweep.Design).Take(0, 1), new(study, sweep), CancellationToken.None);
    }

    private static void Store()
    {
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
