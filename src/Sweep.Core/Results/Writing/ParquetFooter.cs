using System.Text;
using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Results.Writing;

/// <summary>The metadata at the end of a Parquet file. Field numbers are those of the format's parquet.thrift.</summary>
internal sealed class ParquetFooter(IReadOnlyList<TableColumn> columns, Compression compression)
{
    /// <summary>Names the writer without its release, so that equal rows give equal files.</summary>
    public const string CreatedBy = "sweep version 1.0.0";

    private readonly ByteBuffer groups = new();
    private int groupCount;

    public static ReadOnlySpan<byte> Magic => "PAR1"u8;
    public long Rows { get; private set; }

    public void Add(EncodedRows rows, long offset)
    {
        var (group, uncompressed) = (new Thrift(groups), 0L);
        group.List(1, Thrift.StructType, columns.Count);
        var at = offset;
        for (var i = 0; i < columns.Count; i++)
        {
            WriteChunk(columns[i], rows.Chunks[i], rows.Rows, at);
            at += rows.Chunks[i].Bytes;
            uncompressed += rows.Chunks[i].UncompressedBytes;
        }
        group.Int64(2, uncompressed);
        group.Int64(3, rows.Rows);
        group.Int64(5, offset);
        group.Int64(6, at - offset);
        group.End();
        groupCount++;
        Rows += rows.Rows;
    }

    public ReadOnlySpan<byte> Finish()
    {
        var output = new ByteBuffer();
        var file = new Thrift(output);
        file.Int32(1, 1);
        file.List(2, Thrift.StructType, columns.Count + 1);
        var root = new Thrift(output);
        root.Text(4, "schema");
        root.Int32(5, columns.Count);
        root.End();
        foreach (var column in columns)
            WriteSchemaElement(column, new(output));
        file.Int64(3, Rows);
        file.List(4, Thrift.StructType, groupCount);
        output.Add(groups.Written);
        file.Text(6, CreatedBy);

        // Readers trust least and greatest values only where a column declares its type's own order.
        file.List(7, Thrift.StructType, columns.Count);
        foreach (var _ in columns)
            WriteEmptyUnion(new(output));
        file.End();
        output.AddInt32(output.Length);
        output.Add(Magic);
        return output.Written;
    }

    private static int PhysicalType(ColumnType type) => type switch
    {
        ColumnType.Flag => 0,
        ColumnType.Count => 1,
        ColumnType.Index => 2,
        ColumnType.Real => 5,
        _ => 6,
    };

    private static void WriteSchemaElement(TableColumn column, Thrift element)
    {
        const int Required = 0, Optional = 1, Utf8 = 0;
        element.Int32(1, PhysicalType(column.Type));
        element.Int32(3, column.Type == ColumnType.Index ? Required : Optional);
        element.Text(4, column.Name);
        if (column.Type is ColumnType.Label or ColumnType.Text)
        {
            element.Int32(6, Utf8);
            WriteEmptyUnion(element.Struct(10));
        }
        element.End();
    }

    private static void WriteEmptyUnion(Thrift union)
    {
        union.Struct(1).End();
        union.End();
    }

    private void WriteChunk(TableColumn column, ColumnChunk chunk, int rows, long offset)
    {
        var outer = new Thrift(groups);
        outer.Int64(2, 0);
        var meta = outer.Struct(3);
        meta.Int32(1, PhysicalType(column.Type));
        meta.List(2, Thrift.Int32Type, chunk.DictionaryBytes > 0 ? 3 : 2);
        meta.Element((int)PageEncoding.Plain);
        meta.Element((int)PageEncoding.RunLength);
        if (chunk.DictionaryBytes > 0)
            meta.Element((int)PageEncoding.Dictionary);
        meta.List(3, Thrift.BinaryType, 1);
        meta.Element(Encoding.UTF8.GetBytes(column.Name));
        meta.Int32(4, compression switch { Compression.Snappy => 1, Compression.Zstd => 6, _ => 0 });
        meta.Int64(5, rows);
        meta.Int64(6, chunk.UncompressedBytes);
        meta.Int64(7, chunk.Bytes);
        meta.Int64(9, offset + chunk.DictionaryBytes);
        if (chunk.DictionaryBytes > 0)
            meta.Int64(11, offset);
        var statistics = meta.Struct(12);
        statistics.Int64(3, chunk.Nulls);
        if (chunk.Least is not null)
        {
            statistics.Binary(5, chunk.Greatest);
            statistics.Binary(6, chunk.Least);
        }
        statistics.End();
        WriteEncodingStats(meta, chunk.DictionaryBytes > 0);
        meta.End();
        outer.End();
    }

    // Spark skips a row group by its dictionary only where these show that every data page uses that.
    private void WriteEncodingStats(Thrift meta, bool indexed)
    {
        const int DataPage = 0, DictionaryPage = 2;
        meta.List(13, Thrift.StructType, indexed ? 2 : 1);
        if (indexed)
            WriteOnePage(DictionaryPage, PageEncoding.Plain);
        WriteOnePage(DataPage, indexed ? PageEncoding.Dictionary : PageEncoding.Plain);

        void WriteOnePage(int type, PageEncoding encoding)
        {
            var stats = new Thrift(groups);
            stats.Int32(1, type);
            stats.Int32(2, (int)encoding);
            stats.Int32(3, 1);
            stats.End();
        }
    }
}
