using Sweep.Expressions;
using Sweep.Studies.Tables;

namespace Sweep.Reading.Tables;

/// <summary>Reads named columns of numbers whole, from any file that can be a table.</summary>
internal static class TableColumns
{
    /// <summary>Some 80 MB for each column.</summary>
    public const int MostRows = 10_000_000;

    /// <summary>
    /// An array of finite numbers for each name, in the file's order. Null, with the faults reported, where the file cannot be
    /// read, lacks a column, or has a cell in one that is not a number. Other columns are not looked at.
    /// </summary>
    public static double[][]? Read(TableSource source, IReadOnlyList<string> names, Faults faults)
    {
        var before = faults.Count;
        var wanted = new WantedColumns([.. names.Select(Names.Normalise)], _ => false) { Exactly = true };
        if (TableReader.Read(source, wanted, faults) is not var (table, _) || faults.Count > before)
            return null;
        if (table.Count > MostRows)
        {
            faults.Add(source.Mention, $"'{source.Path}' has {table.Count} rows, and up to {MostRows} can be held.");
            return null;
        }
        var found = table.Axes.Select(axis => axis.Name).ToList();
        return [.. names.Select(name =>
        {
            var values = new double[table.Count];
            table.Write(found.IndexOf(Names.Normalise(name)), 0, values.Length, values, 0);
            return values;
        })];
    }
}
