namespace Sweep.Reports.Plots;

/// <summary>What was asked of a figure. Whatever is null is chosen.</summary>
internal sealed record PlotRequest
{
    public string? X { get; init; }
    public string? Y { get; init; }
    public string? Color { get; init; }
    public string? Model { get; init; }
    public string? Where { get; init; }

    /// <summary>Which of <c>x</c>, <c>y</c> and <c>color</c> are to be logarithmic.</summary>
    public IReadOnlyList<string> Log { get; init; } = [];

    public static InputException Refusal(string flag, string cause, string? fix = null) =>
        new(new InputError(new(flag, 0, 0), cause, fix));
}
