using Sweep.Results;

namespace Sweep.Reports.Sensitivity;

/// <summary>
/// One axis's shares of the variance, each with its standard error. NaN is a value that the design cannot give.
/// </summary>
/// <param name="Axis">Its column.</param>
/// <param name="First">What fixing this axis alone would remove, on average.</param>
/// <param name="FirstError">The error of that.</param>
/// <param name="Total">What fixing all the others would leave.</param>
/// <param name="TotalError">The error of that.</param>
internal sealed record SobolIndex(
    string Axis, double First, double FirstError, double Total = double.NaN, double TotalError = double.NaN)
{
    public double Importance => double.IsNaN(Total) ? First : Total;
}

/// <summary>How the variance of one quantity divides among a model's axes.</summary>
internal sealed record Indices(IReadOnlyList<SobolIndex> Axes, long Points, double Mean, double Variance)
{
    public string Model { get; init; } = "";
    public string Of { get; init; } = "";

    /// <summary>The points at which the quantity is null or infinite.</summary>
    public long Undefined { get; init; }

    /// <summary>Whatever limits what the indices mean.</summary>
    public List<string> Notes { get; } = [];

    public bool HasTotals => !double.IsNaN(Axes[0].Total);

    public List<SobolIndex> Ranked => [.. Axes.OrderByDescending(index => index.Importance)];

    public string ToJson(string? figure) => JsonIO.Text(json =>
    {
        json.WriteString("model", Model);
        json.WriteString("of", Of);
        json.WriteNumber("points", Points);
        json.WriteNumber("undefined", Undefined);
        json.WriteReal("mean", Mean);
        json.WriteReal("variance", Variance);
        json.WriteMembers("indices", Axes, index => index.Axis, index =>
        {
            json.WriteReal("first", index.First);
            json.WriteReal("first_error", index.FirstError);
            json.WriteReal("total", index.Total);
            json.WriteReal("total_error", index.TotalError);
        });
        json.WriteTexts("notes", Notes);
        json.WriteString("file", figure);
    });

    /// <summary>A heading, and a row for each axis with the most important first.</summary>
    public List<string[]> Table()
    {
        static string Cell(double value, double error) =>
            $"{Math.Round(value, 4) + 0.0:F4} ± {(double.IsNaN(error) ? "?" : $"{error:F4}")}";
        List<string[]> rows =
        [
            ["axis", "first-order", "total"],
            .. Ranked.Select(index =>
                new[] { index.Axis, Cell(index.First, index.FirstError), Cell(index.Total, index.TotalError) }),
        ];
        return HasTotals ? rows : rows.ConvertAll(row => row[..^1]);
    }
}
