using Sweep.Expressions;
using Sweep.Studies.Tables;
using Sweep.Yaml;

namespace Sweep.Reading.Tables;

/// <summary>Reads a table of points from a delimited file, a Parquet file or a folder of Parquet files.</summary>
internal static class TableReader
{
    /// <summary>The table, and its source with what was learned of it. Null where its header could not be read.</summary>
    public static (TableFactor Table, TableSource Source)? Read(TableSource source, Inputs inputs, Faults faults)
    {
        try
        {
            var files = TextFile.Guard(source.Path, source.Mention, () => Files(source));
            var layout = TextFile.Guard(files[0], source.Mention, () => IsParquet(files[0], source)
                ? ParquetFiles.Read(files, source, inputs, faults) : ReadDelimited(source, inputs, faults));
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

    private static TableLayout? ReadDelimited(TableSource source, Inputs inputs, Faults faults)
    {
        try
        {
            return new DelimitedFile(source.Path, source, inputs, faults).Read();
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

    private static bool IsParquet(string path, TableSource source)
    {
        using var file = TextFile.Open(path);
        if (!file.CanSeek)
            throw new InputException(new InputError(source.Mention, "A table must be a file, not a pipe.", "Save it first."));
        Span<byte> start = stackalloc byte[4];
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (start is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0] or [0x1F, 0x8B, ..])
        {
            throw new InputException(new InputError(source.Mention, $"'{path}' is a workbook or a compressed file.",
                "Save it as CSV."));
        }
        return start.SequenceEqual("PAR1"u8) || path.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase);
    }
}
