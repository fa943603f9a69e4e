using System.Security.Cryptography;
using DuckDB.NET.Data;

namespace Sweep.Tests.Support;

/// <summary>Looks at a run's tables from outside, as a user would.</summary>
internal static class Tables
{
    /// <summary>A table as DuckDB's <c>from</c> clause names it.</summary>
    public static string Of(string run, string table) =>
        $"read_parquet('{run.Replace("'", "''")}/{table}/*/*', hive_partitioning = true)";

    /// <summary>The rows that DuckDB gives, with null for null.</summary>
    public static List<object[]> Query(string sql)
    {
        using var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        using var reader = command.ExecuteReader();
        List<object[]> rows = [];
        while (reader.Read())
            rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(i => reader.IsDBNull(i) ? null : reader.GetValue(i))]);
        return rows;
    }

    /// <summary>The hash of every file outside <c>run/</c>, by its relative path.</summary>
    public static SortedDictionary<string, string> Hashes(string run) => new(
        Directory.EnumerateFiles(run, "*", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(run, file).Replace('\\', '/'))
            .Where(file => !file.StartsWith("run/", StringComparison.Ordinal))
            .ToDictionary(file => file, file => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(Path.Join(run, file))))),
        StringComparer.Ordinal);

    /// <summary>A file's columns as Arrow's C++ reader decodes them.</summary>
    public static OrderedDictionary<string, List<object>> ReadWithArrow(string path)
    {
        using var file = new ParquetSharp.ParquetFileReader(path);
        var columns = new OrderedDictionary<string, List<object>>();
        for (var i = 0; i < file.FileMetaData.NumColumns; i++)
            columns[file.FileMetaData.Schema.Column(i).Name] = [];
        for (var index = 0; index < file.FileMetaData.NumRowGroups; index++)
        {
            using var group = file.RowGroup(index);
            for (var i = 0; i < columns.Count; i++)
            {
                using var column = group.Column(i);
                using var logical = column.LogicalReader();
                columns.GetAt(i).Value.AddRange(logical.Apply(new Boxer((int)group.MetaData.NumRows)));
            }
        }
        return columns;
    }

    private sealed class Boxer(int rows) : ParquetSharp.ILogicalColumnReaderVisitor<IEnumerable<object>>
    {
        public IEnumerable<object> OnLogicalColumnReader<T>(ParquetSharp.LogicalColumnReader<T> columnReader) =>
            columnReader.ReadAll(rows).Cast<object>();
    }
}
