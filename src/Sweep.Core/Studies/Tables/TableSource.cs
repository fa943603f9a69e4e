namespace Sweep.Studies.Tables;

/// <summary>Where a table of points is, and how to read it. <paramref name="Mention"/> is the place that names it.</summary>
internal sealed record TableSource(string Path, SourcePosition Mention)
{
    /// <summary>The columns that pass through as text, whatever their names resemble.</summary>
    public IReadOnlyList<string> Text { get; init; } = [];
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Null leaves it to the file's own evidence.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Null takes a workbook's first sheet that has a wanted column.</summary>
    public string? Sheet { get; init; }

    /// <summary>This and what follows are known once it has been read.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];
    public IReadOnlyList<string> Columns { get; init; } = [];
    public long Rows { get; init; }

    /// <summary>A hash of the values, the same for any file format or encoding.</summary>
    public string Hash { get; init; } = "";
}
