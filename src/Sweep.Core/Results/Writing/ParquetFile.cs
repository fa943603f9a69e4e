using System.IO.Hashing;
using Sweep.Studies;

namespace Sweep.Results.Writing;

/// <summary>One table's file for one part. No reader sees it until it is committed.</summary>
internal sealed class ParquetFile(PendingFile file, TableSchema schema, Compression compression) : IDisposable
{
    private readonly ParquetFooter footer = new(schema.Columns, compression);
    private readonly XxHash3 checksum = new();

    public void Append(EncodedRows rows)
    {
        if (file.Length == 0)
            Write(ParquetFooter.Magic);
        if (rows.Rows == 0)
            return;
        footer.Add(rows, file.Length);
        rows.CopyTo(Write);
    }

    public StoredFile Commit()
    {
        Write(footer.Finish());
        file.Commit(durable: true);
        return new(schema.Table, footer.Rows, file.Length, checksum.GetCurrentHashAsUInt64());
    }

    public void Dispose() => file.Dispose();

    private void Write(ReadOnlySpan<byte> bytes)
    {
        checksum.Append(bytes);
        file.Write(bytes);
    }
}
