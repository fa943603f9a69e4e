namespace Sweep.Reading.Tables;

/// <summary>The cells of a file as text, a row at a time. The first row is the header.</summary>
internal interface ITableRows : IDisposable
{
    /// <summary>What parts the cells, or null where they are not cut from text, and so stand in no quotes.</summary>
    char? Delimiter { get; }

    int Line { get; }

    int Count { get; }

    /// <summary>A cell as it stands in the file, or nothing beyond the row's end.</summary>
    ReadOnlySpan<char> this[int cell] { get; }

    /// <summary>How many columns of a message's position lie between a cell and the next.</summary>
    int Width(int cell) => this[cell].Length + 1;

    bool MoveNext();
}
