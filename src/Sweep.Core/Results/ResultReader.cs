using System.Buffers;
using Parquet;
using Parquet.Schema;
using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Results;

/// <summary>Streams some columns of one model's table, in order of point, a row group at a time.</summary>
internal sealed class ResultReader
{
    private readonly RowBlock block;
    private int[] present = [];

    private ResultReader(IEnumerable<TableColumn> columns) =>
        block = new(columns.Select(column => new ColumnSpec(column.Name, column.Type)));

    /// <summary>
    /// The rows of the finished parts, with the named columns in that order, or else all. Each block is the same object,
    /// is never empty, and has its own label codes. A table, model or column that the run lacks is bad input, as is a
    /// file that cannot be decoded.
    /// </summary>
    public static IEnumerable<RowBlock> Read(RunState run, TableKind table, string model, IEnumerable<string>? columns = null)
    {
        var stored = run.Manifest.Table(table)?.Columns ?? throw run.Folder.Refusal(
            $"This run has no table '{table.Word()}'.", Choices(run.Manifest.Tables.Select(known => known.Kind.Word())));
        var state = run.Models.FirstOrDefault(known => known.Model.Name == model) ?? throw run.Folder.Refusal(
            $"This run has no model '{model}'.", Choices(run.Models.Select(known => known.Model.Name)));
        var reader = new ResultReader(columns?.Select(name => stored.FirstOrDefault(column => column.Name == name)
            ?? throw run.Folder.Refusal(
                $"The table '{table.Word()}' has no column '{name}'.", Choices(stored.Select(column => column.Name)))) ?? stored);
        return state.Receipts.Where(receipt => receipt.Files.Any(file => file.Table == table && file.Rows > 0))
            .SelectMany(receipt => reader.Blocks(run.Folder.FilePath(table, receipt.Part)));
    }

    private static string Choices(IEnumerable<string> names) => $"It has: {string.Join(", ", names.DefaultIfEmpty("none"))}.";

    // Parquet.Net meets bad bytes with exceptions of every kind.
    private static T Decode<T>(string path, Func<Task<T>> read)
    {
        try
        {
            return Task.Run(read).GetAwaiter().GetResult();
        }
        catch (Exception error)
        {
            throw new InputException(new InputError(
                new(path, 0, 0), $"This file cannot be read: {error.Message.TrimEnd('.')}.",
                "If it is damaged, `sweep status --verify` marks it and the next `sweep run` redoes it."));
        }
    }

    private IEnumerable<RowBlock> Blocks(string path)
    {
        using var stream = Decode(path, () => Task.FromResult(File.OpenRead(path)));
        var reader = Decode(path, () => ParquetReader.CreateAsync(stream));
        var fields = Decode(path, () => Task.FromResult(reader.Schema.GetDataFields().ToDictionary(field => field.Name)));
        foreach (var group in reader.RowGroups)
            yield return Decode(path, () => Fill(group, fields));
    }

    private async Task<RowBlock> Fill(ParquetRowGroupReader group, Dictionary<string, DataField> fields)
    {
        block.Clear();
        block.Grow(checked((int)group.RowCount));
        if (present.Length < block.Count)
            present = new int[block.Count];
        foreach (var column in block.Columns)
        {
            var field = fields[column.Spec.Name];
            await (column.Spec.Type switch
            {
                ColumnType.Real => Fill<double>(group, field, column, value => value),
                ColumnType.Index => Fill<long>(group, field, column, value => value),
                ColumnType.Count => Fill<int>(group, field, column, value => value),
                ColumnType.Flag => Fill<bool>(group, field, column, value => value ? 1 : 0),
                _ => Fill(group, field, column, Coder(column)),
            });
        }
        return block;
    }

    private async Task Fill<T>(ParquetRowGroupReader group, DataField field, RowColumn column, Func<T, double> convert)
        where T : struct
    {
        var rows = block.Count;
        var raw = ArrayPool<T>.Shared.Rent(rows);
        var mask = field.IsNullable ? present.AsMemory(0, rows) : default(Memory<int>?);
        await group.ReadRawAsync(field, raw.AsMemory(0, rows), mask, null);
        var values = column.Values;
        for (int row = 0, next = 0; row < rows; row++)
            values[row] = mask.HasValue && present[row] == 0 ? double.NaN : convert(raw[next++]);
        ArrayPool<T>.Shared.Return(raw);
    }

    // Rows share their dictionary entry's memory, so a run of one label is looked up once.
    private static Func<ReadOnlyMemory<char>, double> Coder(RowColumn column)
    {
        var (last, code) = (default(ReadOnlyMemory<char>), double.NaN);
        var known = new Dictionary<ReadOnlyMemory<char>, double>();
        return text =>
        {
            if ((double.IsNaN(code) || !text.Equals(last)) && !known.TryGetValue(text, out code))
                known[text] = code = column.Code(text.ToString());
            last = text;
            return code;
        };
    }
}
