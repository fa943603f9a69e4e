namespace Sweep.Reports.Plots;

/// <summary>What was asked of a figure. Whatever is null is chosen.</summary>
internal sealed record PlotRequest
{
    public string? X { get; init; }
    public string? Y { get; init; }
    public string? Color { get; init; }
    public string? Where { get; init; }
    public string? XLabel { get; init; }
    public string? YLabel { get; init; }
    public string? ColorLabel { get; init; }

    /// <summary>One of the kinds of <see cref="Data.Bands"/>.</summary>
    public string? Band { get; init; }

    /// <summary>The models' names, or <see cref="Comparison.All"/>.</summary>
    public IReadOnlyList<string> Models { get; init; } = [];

    /// <summary>Which of <c>x</c>, <c>y</c> and <c>color</c> are to be logarithmic.</summary>
    public IReadOnlyList<string> Log { get; init; } = [];

    public static InputException Refusal(string flag, string cause, string? fix = null) =>
        new(new InputError(new(flag, 0, 0), cause, fix));
}
