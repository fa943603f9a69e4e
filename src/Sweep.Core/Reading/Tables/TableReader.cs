using Sweep.Expressions;
using Sweep.Studies.Tables;
using Sweep.Yaml;

namespace Sweep.Reading.Tables;

/// <summary>Reads a table of points from a text file, a workbook, a Parquet file or a folder of Parquet files.</summary>
internal static class TableReader
{
    /// <summary>The table, and its source with what was learned of it. Null where its header could not be read.</summary>
    public static (TableFactor Table, TableSource Source)? Read(TableSource source, WantedColumns wanted, Faults faults)
    {
        try
        {
            var files = TextFile.Guard(source.Path, source.Mention, () => Files(source));
            var layout = TextFile.Guard(files[0], source.Mention, () => ReadFiles(files, source, wanted, faults));
            if (layout is null)
                return null;
            var table = layout.Table;
            table.Finish();
            if (table.Count == 0)
                throw new InputException(new InputError(source.Mention, $"The table '{source.Path}' has no rows."));
            if (layout.Unmatched.Count > 0)
            {
                var names = string.Join(", ", layout.Unmatched.Take(30));
                faults.Warnings.Add(new(source.Mention, $"These columns are not parameters, and pass through as text: {names}."));
            }
            return (table, source with
            {
                Path = Path.GetFullPath(source.Path),
                Ignore = layout.Ignored,
                Files = files.ConvertAll(Path.GetFullPath),
                Columns = [.. table.Axes.Select(axis => axis.Name), .. table.TextColumns],
                Rows = table.Count,
                Hash = table.Hash,
            });
        }
        catch (InputException e) when (e.Errors.Count == 1)
        {
            faults.Add(e.Errors[0]);
            return null;
        }
    }

    private static TableLayout? ReadFiles(List<string> files, TableSource source, WantedColumns wanted, Faults faults)
    {
        using var file = Gzip.Open(files[0], source.Mention);
        Span<byte> start = stackalloc byte[4];
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        file.Position = 0;
        if (Workbook.Begins(start))
        {
            using var sheet = new Workbook(file, source, wanted.Names, faults);
            return new RowReader(sheet, source, wanted, faults).Read();
        }
        if (source.Sheet is not null)
        {
            throw new InputException(new InputError(source.Mention, $"'{source.Path}' is not a workbook, and has no sheets.",
                "Remove 'sheet'."));
        }
        if (start is [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9'] or [0xFD, 0x37, 0x7A, 0x58]
            or [0x28, 0xB5, 0x2F, 0xFD])
        {
            throw new InputException(new InputError(source.Mention, $"'{source.Path}' is compressed with bzip2, xz or zstd.",
                "Unpack it, or use gzip."));
        }
        return start.SequenceEqual("PAR1"u8) || files[0].EndsWith(".parquet", StringComparison.OrdinalIgnoreCase)
            ? ParquetFiles.Read(files, source, wanted, faults) : ReadText(file, source, wanted, faults);
    }

    private static TableLayout? ReadText(FileStream file, TableSource source, WantedColumns wanted, Faults faults)
    {
        using var text = TextFile.Decode(file, source.Path, faults);
        var (titles, delimiter) = HeaderSearch.Find(text, wanted.Names);
        file.Position = 0;
        text.DiscardBufferedData();
        if (text.Peek() == '\uFEFF')
            text.Read();
        for (var i = 0; i < titles; i++)
            text.ReadLine();
        try
        {
            using ITableRows rows = delimiter == ' ' ? new SpacedRows(text, titles) : new DelimitedRows(text, delimiter, titles);
            return new RowReader(rows, source, wanted, faults).Read();
        }
        catch (Exception e) when (e is NotSupportedException or InvalidDataException)
        {
            throw new InputException(new InputError(source.Mention, $"A row of '{source.Path}' is millions of characters long.",
                "Look for a quote that is never closed."));
        }
    }

    private static List<string> Files(TableSource source)
    {
        if (!Directory.Exists(source.Path))
            return [source.Path];
        // A run's own folder stands for its points.
        var folder = Directory.Exists(Path.Combine(source.Path, "points")) ? Path.Combine(source.Path, "points") : source.Path;
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8 };
        var files = Directory.EnumerateFiles(folder, "*.parquet", options).OrderBy(Path.GetDirectoryName, StringComparer.Ordinal)
            .ThenBy(file => file.Length).ThenBy(file => file, StringComparer.Ordinal).ToList();
        return files.Count > 0 ? files
            : throw new InputException(new InputError(source.Mention, $"The folder '{source.Path}' holds no Parquet files.",
                "Name a CSV or Parquet file."));
    }
}
