using Sweep.Analysis.Rows;
using Sweep.Pipeline;
using Sweep.Studies;

namespace Sweep.Tests.Pipeline;

/// <summary>Fills every table with awkward values that depend on the point alone, so a test knows what must be stored.</summary>
internal sealed class FakeAnalysis(ModelSweep sweep, int blockPoints, Action<long, int> observe) : IAnalysis, IPointEvaluator
{
    private static readonly double[] Awkward =
        [double.NaN, 0.0, -0.0, double.Epsilon, double.MaxValue, double.NegativeInfinity, 0.1, -3];

    public int BlockPoints => blockPoints;

    /// <summary><paramref name="observe"/> hears the first point and the count of each block before it is computed.</summary>
    public static Backend Backend(int blockPoints = 4096, Action<long, int> observe = null) =>
        new("cpu", "a fake", (_, sweep) => new FakeAnalysis(sweep, blockPoints, observe));

    public static bool IsWanted(long point) => point % 5 == 0 && point / 1000 != 1;
    public static bool Violates(long point, int claim) => claim == 0 ? point % 3 == 1 : point % 1000 == 999;
    public static int Rows(TableKind table, long point) => table == TableKind.Points ? 1 : (int)(Mix(point / 2) % 4);

    /// <summary>
    /// The value as a reader should give it. Every 700 points it changes between runs, cycles, noise and nulls.
    /// </summary>
    public static object Value(ColumnSpec column, long point, int row)
    {
        if (column.Type == ColumnType.Index)
            return point;
        var salt = column.Name.Sum(c => c);
        var draw = ((point / 700 + salt) % 5) switch
        {
            0 => Mix(point / 90 + salt),
            1 => Mix(point % 13 + row),
            2 => 0,
            _ => Mix(point * 8 + row + salt),
        };
        return column.Type switch
        {
            _ when column.Name == "status" => PointStatuses.Labels[draw % 3 == 0 ? draw % 13 : 0],
            _ when draw % 11 == 0 && salt % 3 != 0 => null,
            ColumnType.Count => (int)(draw % 9),
            ColumnType.Flag => draw % 2 == 0,
            ColumnType.Label => $"Eé{draw % 37}",
            ColumnType.Text => draw % 7 == 0 ? "" : $"row '{draw}'",
            _ when draw % 50 == 1 && salt % 2 == 0 => Awkward[draw / 50 % 8] is var odd && double.IsNaN(odd) ? null : odd,
            _ => draw / 1e9 - 1,
        };
    }

    public IPointEvaluator CreateEvaluator() => this;

    public void Evaluate(PointBatch points, BlockResult result, CancellationToken cancellation)
    {
        var indices = points.Indices[..points.Count];
        observe?.Invoke(indices[0], indices.Length);
        result.Clear();
        foreach (var (table, rows) in result.Tables)
        {
            foreach (var point in table == TableKind.Counterexamples ? [] : indices)
            {
                for (var row = 0; row < Rows(table, point); row++)
                    Add(rows, column => Value(column, point, row));
            }
        }
        foreach (var (place, point) in indices.Index())
        {
            result.Wanted.Add(IsWanted(point));
            for (var claim = 0; claim < sweep.Claims.Count; claim++)
            {
                result.AddVerdict(claim, place, new(1, Violates(point, claim) ? 1 : 0, point % 3000 == 0 ? 1 : 0));
                if (Violates(point, claim) && result.Tables.TryGetValue(TableKind.Counterexamples, out var rows))
                    Add(rows, column => column.Type == ColumnType.Label ? sweep.Claims[claim].Name : point);
            }
        }
    }

    public void Dispose()
    {
    }

    private static long Mix(long seed) => (long)((ulong)(seed + 1) * (ulong)(seed + 77) * 0x9E3779B97F4A7C15 >> 33);

    private static void Add(RowBlock rows, Func<ColumnSpec, object> valueOf)
    {
        var row = rows.Grow(1);
        foreach (var column in rows.Columns)
        {
            column.Values[row] = valueOf(column.Spec) switch
            {
                null => double.NaN,
                string label => column.Code(label),
                var number => Convert.ToDouble(number, null),
            };
        }
    }
}
