using Sweep.Reports.Data;
using Sweep.Reports.Drawing;
using Sweep.Reports.Plots;
using Sweep.Studies;
using Sweep.Studies.Designs;

namespace Sweep.Reports.Sensitivity;

/// <summary>Finds the Sobol indices of a column or condition over some stored points, and says what limits them.</summary>
internal sealed class SensitivityAnalysis
{
    /// <summary>With fewer independent rows, the errors themselves would mean little.</summary>
    private const int FewestDraws = 32;

    // Values that differ by less than this share of their size differ by rounding.
    private const double Rounding = 1e-13;

    // The kurtosis over the number of draws is about the squared relative error of the variance. Beyond a fifth of the
    // variance, the few points that carry it are too few for errors to be estimated from.
    private const double RoughVariance = 0.2;

    private readonly Selection points;
    private readonly ColumnFormula quantity;
    private readonly StoredSample? sample;
    private readonly Spread seen = new();
    private readonly MathNet.Numerics.Statistics.RunningStatistics moments = new();

    private SensitivityAnalysis(Selection points, string text) =>
        (this.points, quantity, sample) =
            (points, new(text, points.Columns, "--of") { KeepsNulls = true }, StoredSample.Of(points));

    /// <param name="points">A model's points.</param>
    /// <param name="text">An expression of their columns.</param>
    /// <param name="missing">What a null or infinite value counts as. Otherwise its point is left out.</param>
    /// <param name="everyAxis">Whether to rank a grid's axes with a Saltelli sample's, at the price of the total indices.</param>
    public static Indices Of(Selection points, string text, double? missing = null, bool everyAxis = false) =>
        new SensitivityAnalysis(points, text).Run(missing, everyAxis);

    private static InputException Refusal(string cause, string? fix = null) => PlotRequest.Refusal("--of", cause, fix);

    private Indices Run(double? missing, bool everyAxis)
    {
        points.Survey();
        if (points.Count == 0)
            throw Plotter.NoPoints(points);
        if (points.Varying.Count == 0)
            throw points.Run.Folder.Refusal($"No axis of {points.Model.Name} varies.", "Give the study a 'sample'.");
        var estimator = Estimator(everyAxis);
        long undefined = 0;
        foreach (var block in points.Blocks(estimator.Columns.Union(quantity.Columns)))
        {
            var values = quantity.Over(block);
            foreach (ref var value in values)
            {
                undefined += double.IsFinite(value) ? 0 : 1;
                value = double.IsFinite(value) ? value : missing ?? double.NaN;
                seen.Add(value);
                if (double.IsFinite(value))
                    moments.Push(value);
            }
            estimator.Add(block, values);
        }
        var indices = estimator.Finish() with { Model = points.Model.Name, Of = quantity.Text, Undefined = undefined };
        Check(indices, estimator.Draws);
        indices.Notes.AddRange([.. OnDesign(indices), .. OnGaps(indices, missing), .. OnTails(estimator.Draws)]);

        // A grid's finished parts are one end of it, and not a sample of it.
        var isFragment = points.State.Summary.Points < points.Model.Points && sample?.Points != points.Model.Points;
        var unbounded = indices.Axes.Select(axis => axis with { FirstError = double.NaN, TotalError = double.NaN });
        return isFragment ? indices with { Axes = [.. unbounded] } : indices;
    }

    private IIndexEstimator Estimator(bool everyAxis)
    {
        var isCrossed = points.Varying.Exists(axis => axis.Axis.Source != AxisSource.Sample);
        if (sample is not { Method: SampleMethod.Saltelli } || (everyAxis && isCrossed))
            return new BinnedEstimator(points, sample);
        var cuts = points.Filter?.Columns.FirstOrDefault(column =>
            !points.IsPassedThrough(column) && points.AxisOf(column) is not { Source: not AxisSource.Sample });
        return cuts is null
            ? new SaltelliEstimator(sample, [.. points.Model.Axes.Where(axis => axis.Axis.Source == AxisSource.Sample)])
            : throw PlotRequest.Refusal("--where",
                $"Choosing by '{cuts}' would break up the points that Saltelli's design compares.",
                "Choose by the grid's or the table's columns, or make the condition part of --of.");
    }

    private void Check(Indices indices, long? draws)
    {
        var name = $"'{quantity.Text}'";
        if (seen.Count == 0)
            throw Refusal($"{name} is null or infinite at every point.");
        if (seen.Greatest - seen.Least <= Rounding * Math.Abs(seen.Least))
            throw Refusal($"{name} does not vary: it is {Numerals.Of(seen.Least)} wherever it has a value.");
        if (draws < FewestDraws)
        {
            throw Refusal($"Only {draws} independent rows have all their values, and indices need {FewestDraws}.",
                indices.Undefined > 0 ? "Say what a null counts as with --missing."
                    : "Run a larger sample, and keep all its points.");
        }
        if (!double.IsNormal(moments.Variance) || !double.IsFinite(indices.Variance))
            throw Refusal($"{name} is too large or too small to be squared.", "Take its logarithm.");
        if (!(Math.Sqrt(indices.Variance) > Rounding * Math.Abs(indices.Mean)))
            throw Refusal($"{name} does not vary with the sample's axes, or too rarely to measure.");
    }

    private IEnumerable<string> OnDesign(Indices indices)
    {
        var others = points.Varying.Select(axis => axis.Column).Except(indices.Axes.Select(index => index.Axis)).ToList();
        if (points.Filter is { } filter)
            yield return $"Where {filter.Text}.";
        if (others.Count > 0)
        {
            yield return $"These are shares of the variance at fixed {string.Join(", ", others)}, "
                + "averaged over all their values. --where chooses among those.";
        }
        if (!indices.HasTotals)
            yield return "Total indices need a sample with method: saltelli.";
        if (!indices.HasTotals && points.Varying.Count(axis => axis.Axis.Source == AxisSource.Table) > 1)
            yield return "A column of the table is credited with the effect of any that is correlated with it.";
    }

    private IEnumerable<string> OnGaps(Indices indices, double? missing)
    {
        const string Dependent = "The indices are those of the rest, where the axes may no longer be independent.";
        var (finished, kept) = (points.State.Summary.Points, points.Kept);
        if (finished < points.Model.Points)
            yield return $"The run is incomplete: it has {finished:N0} of {points.Model.Points:N0} points.";
        if (kept < finished)
            yield return $"The study kept {kept:N0} of {finished:N0} points. {Dependent}";
        if (indices.Undefined == 0)
            yield break;
        var count = $"It is null or infinite at {indices.Undefined:N0} of {points.Count:N0} points";
        yield return missing is { } value ? $"{count}, which count as {Numerals.Of(value)}."
            : $"{count}, so {Numerals.Share(points.Count - indices.Points, points.Count)} of the points are left out. "
                + $"{Dependent} --missing gives a null a value instead.";
    }

    private IEnumerable<string> OnTails(long? draws)
    {
        if (draws is { } count && !((moments.PopulationKurtosis + 2) / count < RoughVariance * RoughVariance))
        {
            yield return "A few points carry much of the variance, so the errors may be too small. "
                + "A larger sample would help, or the logarithm of a quantity that spans decades.";
        }
    }
}
