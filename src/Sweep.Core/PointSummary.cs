using System.Text.Json;
using Sweep.Analysis.Rows;
using Sweep.Results;
using Sweep.Results.Summaries;

namespace Sweep;

/// <summary>How a claim fared.</summary>
/// <param name="Tested">The points at which its condition held, or might have.</param>
/// <param name="Violated">Those among them where its conclusion failed.</param>
/// <param name="Undecided">Those where the evidence settled nothing.</param>
public sealed record ClaimSummary(long Tested, long Violated, long Undecided);

/// <summary>A numeric column of <c>points</c>. With no values, the three figures are NaN.</summary>
/// <param name="Count">The values that are not null.</param>
/// <param name="Least">The least.</param>
/// <param name="Mean">Their exact mean, rounded once; infinite if a value is.</param>
/// <param name="Greatest">The greatest.</param>
public sealed record ColumnSummary(long Count, double Least, double Mean, double Greatest);

/// <summary>What a set of points gave, whether or not <c>output.where</c> kept their rows.</summary>
public class PointSummary
{
    internal PointSummary(Tally tally, IEnumerable<string> claims)
    {
        Points = tally.Points;
        var labels = new OrderedDictionary<string, IReadOnlyDictionary<string, long>>();
        foreach (var (column, counts) in tally.Labels)
        {
            var ranked = new OrderedDictionary<string, long>();
            foreach (var label in tally.Ranked(column))
                ranked[label] = counts[label];
            labels[column] = ranked;
        }
        var columns = new OrderedDictionary<string, ColumnSummary>();
        foreach (var (column, numbers) in tally.Numbers)
        {
            columns[column] = numbers.Count == 0
                ? new(0, double.NaN, double.NaN, double.NaN)
                : new(numbers.Count, numbers.Least, numbers.Mean, numbers.Greatest);
        }
        var tallies = new OrderedDictionary<string, ClaimSummary>();
        foreach (var claim in claims)
        {
            var (tested, violated, undecided) = tally.Claims.TryGetValue(claim, out var record) ? record.Tally : default;
            tallies[claim] = new(tested, violated, undecided);
        }
        foreach (var status in tally.Ranked("status").Where(PointStatuses.IsFailure))
            FailedPoints += tally.Labels["status"][status];
        (Counts, Columns, Claims) = (labels, columns, tallies);
    }

    /// <summary>The number of points that are finished. All else here describes them.</summary>
    public long Points { get; }

    /// <summary>The points whose <c>status</c> is a failure.</summary>
    public long FailedPoints { get; }

    /// <summary>
    /// For <c>status</c>, <c>regime</c>, <c>attractor</c> and <c>all_equilibria</c> (<c>true</c> or <c>false</c>), the points
    /// with each label, commonest first.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, long>> Counts { get; }

    /// <summary>The numeric columns, by name.</summary>
    public IReadOnlyDictionary<string, ColumnSummary> Columns { get; }

    /// <summary>The claims, by name.</summary>
    public IReadOnlyDictionary<string, ClaimSummary> Claims { get; }

    internal void Write(Utf8JsonWriter json)
    {
        json.WriteNumber("points", Points);
        json.WriteNumber("failed_points", FailedPoints);
        json.WriteMembers("counts", Counts.Keys, column => column, column =>
        {
            foreach (var (label, count) in Counts[column])
                json.WriteNumber(label, count);
        });
        json.WriteMembers("columns", Columns.Keys, column => column, column =>
        {
            json.WriteNumber("count", Columns[column].Count);
            json.WriteReal("least", Columns[column].Least);
            json.WriteReal("mean", Columns[column].Mean);
            json.WriteReal("greatest", Columns[column].Greatest);
        });
        json.WriteMembers("claims", Claims.Keys, claim => claim, claim =>
        {
            json.WriteNumber("tested", Claims[claim].Tested);
            json.WriteNumber("violated", Claims[claim].Violated);
            json.WriteNumber("undecided", Claims[claim].Undecided);
        });
    }
}
