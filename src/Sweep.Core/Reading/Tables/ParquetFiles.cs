using System.Globalization;
using Parquet;
using Parquet.Schema;
using Sweep.Expressions;
using Sweep.Studies.Tables;

namespace Sweep.Reading.Tables;

/// <summary>Reads Parquet files of one schema as a table, a row group at a time. A position's line is the row's number.</summary>
internal static class ParquetFiles
{
    public const long MostGroupCells = 100_000_000;

    /// <summary>Null where the header is at fault.</summary>
    public static TableLayout? Read(IReadOnlyList<string> paths, TableSource source, WantedColumns wanted, Faults faults)
    {
        TableLayout? layout = null;
        var (numbers, before) = (new CellNumbers(source.DecimalMark, faults), faults.Count);
        foreach (var path in paths)
        {
            using var file = Gzip.Open(path, source.Mention);
            var reader = Decode(path, () => ParquetReader.CreateAsync(file));
            var (fields, whole) = (reader.Schema.Fields, new SourcePosition(path, 0, 0));
            if (layout is null)
            {
                layout = new([.. fields.Select(field => (field.Name, whole))], source, wanted, faults);
                if (faults.Count > before)
                    return null;
            }
            if (!layout.Header.SequenceEqual(fields.Select(field => field.Name)))
            {
                throw new InputException(new InputError(whole, $"Its columns differ from those of '{paths[0]}'.",
                    "Name one table's folder, or one file."));
            }
            for (var (i, row) = (0, 0L); i < reader.RowGroupCount; i++)
            {
                using var group = reader.OpenRowGroupReader(i);
                if (group.RowCount > MostGroupCells / fields.Count)
                {
                    throw new InputException(new InputError(whole, $"A row group has more than {MostGroupCells} cells.",
                        "Write the file with smaller row groups."));
                }
                var columns = fields.Select((field, k) => layout.Columns[k].Role is ColumnRole.Axis or ColumnRole.Text
                    ? Decode(path, () => ReadColumn(group, field, layout.Columns[k].Role == ColumnRole.Axis, whole)) : null)
                        .ToArray();
                for (var k = 0; k < group.RowCount; k++)
                    AddRow(layout, columns, k, whole with { Line = (int)Math.Min(++row, int.MaxValue) }, numbers);
            }
        }
        numbers.Finish();
        return layout;
    }

    private static void AddRow(TableLayout layout, Array?[] columns, int row, SourcePosition position, CellNumbers numbers)
    {
        for (var i = 0; i < columns.Length; i++)
        {
            var ((role, index), cell) = (layout.Columns[i], position with { Column = i + 1 });
            if (role == ColumnRole.Text)
            {
                layout.Table.Set(index, ((string?[])columns[i]!)[row]);
            }
            else if (columns[i] is double[] values)
            {
                layout.Table.Set(index, double.IsFinite(values[row]) ? values[row]
                    : numbers.Read(double.IsNaN(values[row]) ? "" : "inf", layout.Header[i], cell), cell);
            }
            else if (columns[i] is string?[] texts)
            {
                layout.Table.Set(index, numbers.Read(texts[row].AsSpan().Trim(), layout.Header[i], cell), cell);
            }
        }
        layout.Table.EndRow();
    }

    /// <summary>
    /// Doubles, with NaN for null, where the column is <paramref name="numeric"/> and holds numbers; else strings.
    /// </summary>
    private static async Task<Array> ReadColumn(ParquetRowGroupReader group, Field field, bool numeric, SourcePosition position)
    {
        var (data, rows) = (field as DataField, (int)group.RowCount);
        var type = data is { IsArray: false } ? data.ClrType : null;
        if (type == typeof(string) || type == typeof(ReadOnlyMemory<char>))
        {
            var texts = new string?[rows];
            await group.ReadAsync(data!, texts.AsMemory());
            return texts;
        }
        return await (Type.GetTypeCode(type) switch
        {
            TypeCode.Double => Read<double>(value => value),
            TypeCode.Single => Read<float>(value => value),
            TypeCode.Decimal =>
                Read<decimal>(value => double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)),
            TypeCode.Int64 => Read<long>(value => value),
            TypeCode.UInt64 => Read<ulong>(value => value),
            TypeCode.Int32 => Read<int>(value => value),
            TypeCode.UInt32 => Read<uint>(value => value),
            TypeCode.Int16 => Read<short>(value => value),
            TypeCode.UInt16 => Read<ushort>(value => value),
            TypeCode.SByte => Read<sbyte>(value => value),
            TypeCode.Byte => Read<byte>(value => value),
            TypeCode.Boolean => Read<bool>(value => value ? 1 : 0),
            TypeCode.DateTime => Read<DateTime>(null),
            _ when type == typeof(DateOnly) => Read<DateOnly>(null),
            _ when type == typeof(Guid) => Read<Guid>(null),
            _ => throw new InputException(new InputError(position, $"The column '{field.Name}' holds neither numbers nor text.",
                $"Leave it out with table: {{path: ..., ignore: [{field.Name}]}}.")),
        });

        async Task<Array> Read<T>(Func<T, double>? number)
            where T : struct
        {
            var (values, levels) = (new T[rows], new int[data!.MaxDefinitionLevel > 0 ? rows : 0]);
            await group.ReadRawAsync<T>(data, values, levels.Length > 0 ? levels : (Memory<int>?)null, null);
            return numeric && number is not null ? Spread(values, levels, number, double.NaN)
                : Spread<T, string?>(values, levels, value => Text(value), null);
        }
    }

    // The values come packed, with a level of 0 standing for each null.
    private static TOut[] Spread<T, TOut>(T[] values, int[] levels, Func<T, TOut> convert, TOut missing)
    {
        var spread = new TOut[values.Length];
        for (int row = 0, next = 0; row < spread.Length; row++)
            spread[row] = levels.Length > 0 && levels[row] == 0 ? missing : convert(values[next++]);
        return spread;
    }

    public static string? Text(object value) => value switch
    {
        double number => double.IsNaN(number) ? null : Syntax.Format(number),
        bool flag => flag ? "true" : "false",
        DateTime time => time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF",
            CultureInfo.InvariantCulture),
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    // A damaged file can fail anywhere inside the library, with any exception.
    private static T Decode<T>(string path, Func<Task<T>> read)
    {
        try
        {
            return Task.Run(read).GetAwaiter().GetResult();
        }
        catch (Exception e) when (e is not InputException)
        {
            throw new InputException(new InputError(new(path, 0, 0), $"This cannot be read as Parquet: {e.Message}"));
        }
    }
}
