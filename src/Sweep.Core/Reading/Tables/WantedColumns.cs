namespace Sweep.Reading.Tables;

/// <summary>The columns that are to be read as numbers.</summary>
/// <param name="Names">Their names.</param>
/// <param name="IsReplaced">Whether <c>--set</c> takes the place of one.</param>
internal sealed record WantedColumns(HashSet<string> Names, Predicate<string> IsReplaced)
{
    /// <summary>
    /// Whether each must be there and no other matters. Otherwise any may be, and the rest pass through as text.
    /// </summary>
    public bool Exactly { get; init; }
}
