using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Analysis.Measuring;

internal static partial class Measures
{
    public static readonly Measure Lyapunov = new LyapunovMeasure();
}

/// <summary>The largest Lyapunov exponent, with its standard error.</summary>
internal sealed class LyapunovMeasure() : ExponentMeasure("lyapunov", place: 5)
{
    private const string ErrorColumn = "lyapunov_error";

    // The usual 95% interval.
    private const double StandardErrors = 2;

    public override int Vectors(Model model) => 1;

    public override IEnumerable<ColumnSpec> Columns(Model model) =>
        [new(Key, ColumnType.Real), new(ErrorColumn, ColumnType.Real)];

    public override MeasureCost Cost(Model model) => new(Length: 1, Width: 2);

    public override Func<Readout> Attach(Driver driver)
    {
        var exponents = driver.Watch(() => new Exponents(driver));
        return () =>
        {
            var (all, error) = exponents.Finish();
            return Numbers(driver.Orbit, [all.Aggregate(Lanes.Max), error]);
        };
    }

    public override Func<int, Doubt> DoubtOf(Fact fact, RowBlock points, LongRunRows runs)
    {
        var (plain, errors) = (base.DoubtOf(fact, points, runs), points[ErrorColumn]);
        return fact.Subject == Key ? point => plain(point) with { Error = StandardErrors * errors.Values[point] } : plain;
    }
}
