using Sweep.Analysis;
using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Kernels.Simd;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Gpu;

/// <summary>
/// Compares a device with the CPU on a few points of a study, which catches a faulty driver or card before it writes a row.
/// The horizon is short so that chaos cannot magnify a difference in rounding.
/// </summary>
internal static class Preflight
{
    private const int Points = 32, Steps = 16, Reported = 8;

    /// <summary>Throws a <see cref="MachineException"/> that lists the differences, if there are any.</summary>
    public static void Check(Study study, IDevice device, CancellationToken cancellation)
    {
        foreach (var whole in study.Sweeps)
        {
            var sample = new SpreadPoints(whole.Design);
            var sweep = whole with { Design = sample };
            var run = study.LongRun is null ? null : Shorten(study.LongRun, sweep.Model.Kind);
            var brief = study with { Sweeps = [sweep], LongRun = run };
            var differences = Differences(brief, sample, device, cancellation);
            if (differences.Count == 0)
                continue;
            throw new MachineException(
                $"The GPU ({device.Description}) disagrees with the CPU on a short trial of {sweep.Model.Name}:"
                + string.Concat(differences.Take(Reported).Select(line => "\n  " + line))
                + (differences.Count > Reported ? $"\n  and {differences.Count - Reported} more" : "")
                + "\nNothing was written. Use --device cpu, or try another card or driver.");
        }
    }

    private static List<string> Differences(Study study, SpreadPoints sample, IDevice device, CancellationToken cancellation)
    {
        using var cpu = new SimdDevice();
        var (expected, tolerance) = (Compute(study, cpu, cancellation).Tables, Math.Max(1e-6, 10 * (study.LongRun?.Rtol ?? 0)));
        try
        {
            var found = Compute(study, device, cancellation).Tables;
            return [.. expected.Keys.SelectMany(table => Compare(table, expected[table], found[table], sample, tolerance))];
        }
        catch (Exception error) when (error is IndexOutOfRangeException or ArgumentException or OverflowException)
        {
            return ["a count or a label from the GPU is out of range"];
        }
    }

    private static LongRunOptions Shorten(LongRunOptions run, ModelKind kind)
    {
        // An adaptive solver's only known time scale is the run's own length.
        var step = run.StepOf(kind) is > 0 and var fixedStep ? fixedStep : (run.Transient + run.Observe) / (100 * Steps);
        var (transient, observe) = (Math.Min(run.Transient, Steps * step), Math.Min(run.Observe, Steps * step));
        var states = step > 0 ? (int)((transient + observe) / step) + 1 : 1;
        var record = run.Record is null ? null : run.Record with { Last = Math.Min(run.Record.Last, states), Every = step };
        return run with
        {
            Transient = transient,
            Observe = observe,
            Starts = Math.Min(run.Starts, 2),
            Replicates = run.Replicates > 4 ? 4 : run.Replicates,
            Record = record,
        };
    }

    private static BlockResult Compute(Study study, IDevice device, CancellationToken cancellation)
    {
        var sweep = study.Sweeps[0];
        using var analysis = new SweepAnalysis(study, sweep, device);
        using var evaluator = analysis.CreateEvaluator();
        var result = new BlockResult(study, sweep);
        evaluator.Evaluate(new PointBatch(sweep.Design).Take(0, (int)sweep.Design.Count), result, cancellation);
        return result;
    }

    private static IEnumerable<string> Compare(TableKind table, RowBlock cpu, RowBlock gpu, SpreadPoints sample, double tolerance)
    {
        var name = table.ToString().ToLowerInvariant();
        if (cpu.Count != gpu.Count)
        {
            yield return $"{name}: {gpu.Count} rows on the GPU, {cpu.Count} on the CPU";
            yield break;
        }
        for (var row = 0; row < cpu.Count; row++)
        {
            foreach (var (expected, found) in cpu.Columns.Zip(gpu.Columns))
            {
                double a = expected.Values[row], b = found.Values[row];
                var agree = expected.Spec.Type >= ColumnType.Label ? expected.LabelAt(row) == found.LabelAt(row)
                    : a.Equals(b) || (double.IsFinite(a) && Math.Abs(a - b) <= tolerance * (Math.Abs(a) + 1e-4));
                if (!agree)
                {
                    yield return $"{name}, point {sample.Source((long)cpu.Columns[0].Values[row])}: {expected.Spec.Name} is "
                        + $"{Show(found, row)} on the GPU, {Show(expected, row)} on the CPU";
                }
            }
        }
    }

    private static string Show(RowColumn column, int row) => double.IsNaN(column.Values[row]) ? "null"
        : column.Spec.Type >= ColumnType.Label ? column.LabelAt(row)! : FormattableString.Invariant($"{column.Values[row]:R}");

    /// <summary>Points from all over a design. The golden ratio keeps them from falling in step with an axis of a grid.</summary>
    private sealed class SpreadPoints(Design whole) : Design
    {
        public override long Count => Math.Min(whole.Count, Points);
        public override IReadOnlyList<Axis> Axes => whole.Axes;
        public override IReadOnlyList<string> TextColumns => whole.TextColumns;

        public long Source(long index) => whole.Count <= Points ? index : (long)(index * 0.6180339887498949 % 1 * whole.Count);

        public override void Fill(long first, int count, IReadOnlyList<double[]> axes, IReadOnlyList<string?[]> text)
        {
            // The design writes to the start of each array, so the first point is fetched last.
            for (var row = count - 1; row >= 0; row--)
            {
                whole.Fill(Source(first + row), 1, axes, text);
                foreach (var axis in axes)
                    axis[row] = axis[0];
                foreach (var column in text)
                    column[row] = column[0];
            }
        }
    }
}
