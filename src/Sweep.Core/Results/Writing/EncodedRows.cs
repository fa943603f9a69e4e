namespace Sweep.Results.Writing;

/// <summary>A row group that is ready to be appended to a file. Its start may lie in a scratch file. It is reused.</summary>
internal sealed class EncodedRows
{
    private List<(long Start, int Length)> aside = [];
    private ScratchFile? scratch;

    /// <summary>The bytes that are still in memory.</summary>
    public ByteBuffer Bytes { get; } = new();
    public int Rows { get; private set; }
    public ColumnChunk[] Chunks { get; private set; } = [];

    public void Reset(int rows, int columns)
    {
        (Rows, Chunks, Bytes.Length, scratch) = (rows, new ColumnChunk[rows == 0 ? 0 : columns], 0, null);
        aside.Clear();
    }

    /// <summary>Empties the buffer into a file, which is the same one each time.</summary>
    public void SetAside(ScratchFile file)
    {
        scratch = file;
        aside.Add(file.Add(Bytes.Written));
        Bytes.Length = 0;
    }

    /// <summary>Gives the same rows with no buffer, which leaves this one free.</summary>
    public EncodedRows MoveTo(ScratchFile file)
    {
        SetAside(file);
        return new() { Rows = Rows, Chunks = Chunks, scratch = file, aside = [.. aside] };
    }

    public void CopyTo(Action<ReadOnlySpan<byte>> take)
    {
        foreach (var range in aside)
            scratch!.Read(range, take);
        take(Bytes.Written);
    }
}
