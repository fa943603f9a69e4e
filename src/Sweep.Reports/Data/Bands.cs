using System.Globalization;
using Sweep.Reading;
using Sweep.Results;

namespace Sweep.Reports.Data;

/// <summary>The columns that tell how uncertain or how variable another is.</summary>
/// <param name="Error">The column of its standard error, where that is what is shown.</param>
/// <param name="Quantiles">Otherwise its quantiles, from the lowest level to the highest.</param>
internal sealed record Bands(string? Error, IReadOnlyList<(double Level, string Column)> Quantiles)
{
    public const string OfErrors = "errors", OfQuantiles = "quantiles", OfNothing = "none";

    /// <summary>The number of edges. The first pairs with the last, and so on inwards; an odd one out is a line.</summary>
    public int Edges => Error is null ? Quantiles.Count : 2;

    public IEnumerable<string> Columns => Error is null ? Quantiles.Select(quantile => quantile.Column) : [Error];

    public Bands Outermost => Quantiles.Count > 2 ? this with { Quantiles = [Quantiles[0], Quantiles[^1]] } : this;

    /// <summary>Unless a <paramref name="kind"/> is asked for, quantiles where they make a band that tells something.</summary>
    public static Bands Of(Selection points, string column, string? kind)
    {
        var identity = points.Run.Manifest.Identity;
        var levels = identity.GetValueOrDefault("longrun/quantiles", "")
            .Split(['[', ']', ',', ' '], StringSplitOptions.RemoveEmptyEntries)
            .Select(level => double.Parse(level, CultureInfo.InvariantCulture)).Order();
        List<(double Level, string Column)> quantiles =
            [.. levels.Select(level => (level, Companion(ReplicateScope.Suffix(level)))).Where(each => points.Has(each.Item2))];
        var banded = quantiles.Count > 1 && quantiles[0].Level < 0.5 && quantiles[^1].Level > 0.5 && !IsProbability();
        return (kind ?? (banded ? OfQuantiles : OfErrors)) switch
        {
            OfQuantiles => new(null, quantiles),
            OfErrors when points.Has(Companion("_error")) => new(Companion("_error"), []),
            _ => new(null, []),
        };

        // It yields its name to a column or a parameter of the user's.
        string Companion(string suffix) =>
            identity.ContainsKey($"columns/{column}{suffix}") || points.AxisOf(column + suffix) is not null
                ? $"{column}{suffix}_2" : column + suffix;

        // Each run gives 0 or 1, so the quantiles are 0 or 1 too, except where one is interpolated between them.
        bool IsProbability()
        {
            points.Survey([.. quantiles.Select(quantile => quantile.Column)]);
            return quantiles.Select(quantile => points.SpreadOf(quantile.Column)).All(spread =>
                spread is { IsListed: true, Least: >= 0, Greatest: <= 1 } && spread.Distinct.Count(value => value % 1 != 0) <= 1);
        }
    }

    /// <summary>The height of an edge at a row, whose <see cref="Columns"/> start at <paramref name="first"/>.</summary>
    public double Edge(int edge, double value, RowCursor row, int first) =>
        Error is null ? row[first + edge] : value + (edge == 0 ? -2 : 2) * row[first];
}
