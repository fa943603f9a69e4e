using Sweep.Studies;

namespace Sweep.Results;

/// <summary>
/// Finds the user's columns in a stored <c>boundaries</c> or <c>optima</c>, where a fixed one may have their name.
/// </summary>
internal static class LocatedColumns
{
    /// <summary>The column of an axis or a variable, or null if the table has none.</summary>
    public static string? ColumnOf(this StoredTable table, string name)
    {
        var own = table.Columns.Take(table.Kind == TableKind.Optima ? 3..^2 : 4..^3).Select(column => column.Name).ToList();
        return own.Contains(name) ? name : own.Find(column =>
            column.StartsWith(name + "_", StringComparison.Ordinal) && column[(name.Length + 1)..].All(char.IsAsciiDigit));
    }
}
