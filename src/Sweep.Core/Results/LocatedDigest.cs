using System.Globalization;
using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Results;

/// <summary>A table of text with a header. <paramref name="Alignment"/> has an <c>l</c> or an <c>r</c> for each column.</summary>
internal sealed record Digest(string Alignment, List<string[]> Rows);

/// <summary>
/// What one model's <c>locate</c> found, for people: the rows themselves where they are few, and else their counts.
/// </summary>
internal static class LocatedDigest
{
    public static IEnumerable<Digest> Of(RunState run, ModelState state, int mostRows)
    {
        foreach (var table in run.Manifest.Tables.Where(table => table.Kind.IsLocated()))
        {
            var count = state.Receipts.SelectMany(receipt => receipt.Files).Where(file => file.Table == table.Kind)
                .Sum(file => file.Rows);
            if (count > 0 && count <= mostRows && TryList(run, state, table) is { } listed)
                yield return listed;
            else if (count > 0 && table.Kind == TableKind.Boundaries)
                yield return Counts(state);
            else if (count > 0)
                yield return new("l", [[string.Create(CultureInfo.InvariantCulture, $"The table optima has {count:N0} rows.")]]);
            else if (count == 0 && state.PartsToLocate == 0 && table.Kind == TableKind.Boundaries)
                yield return new("l", [["No boundary was found."]]);
        }
    }

    private static Digest Counts(ModelState state) => new("lr",
    [
        ["boundary", "rows"],
        .. state.Located.Ranked("type").Select(type =>
            new[] { type, state.Located.Labels["type"][type].ToString("N0", CultureInfo.InvariantCulture) }),
    ]);

    // A summary must still be given of a run whose files are spoilt.
    private static Digest? TryList(RunState run, ModelState state, StoredTable table)
    {
        // The variables would make the lines too long.
        var optima = table.Kind == TableKind.Optima;
        var axes = state.Model.Axes.Select(axis => table.ColumnOf(axis.Axis.Name)!);
        string[] names = optima ? ["name", .. axes, "value", "at_end", "along"]
            : ["type", "name", .. axes, "frequency", "criticality", "period", "along"];
        var columns = Array.ConvertAll(names, name => table.Columns.First(column => column.Name == name));
        List<string[]> rows = [];
        try
        {
            foreach (var block in ResultReader.Read(run, table.Kind, state.Model.Name, names))
                rows.AddRange(Enumerable.Range(0, block.Count).Select(row => block.Columns.Select(c => Cell(c, row)).ToArray()));
        }
        catch (InputException)
        {
            return null;
        }

        bool Tells(int i) => rows.Exists(row => row[i] != "") && (names[i] != "along" || state.Model.Axes.Count > 1);
        int[] shown = [.. Enumerable.Range(0, names.Length).Where(Tells)];
        rows.Insert(0, [optima ? "optimum" : "boundary", .. names[1..]]);
        return new(
            string.Concat(shown.Select(i => columns[i].Type == ColumnType.Real ? 'r' : 'l')),
            rows.ConvertAll(row => Array.ConvertAll(shown, i => row[i])));
    }

    private static string Cell(RowColumn column, int row) => double.IsNaN(column.Values[row]) ? "" : column.Spec.Type switch
    {
        ColumnType.Label => column.LabelAt(row)!,
        ColumnType.Flag => column.Values[row] == 0 ? "false" : "true",
        _ => column.Values[row].ToString("G10", CultureInfo.InvariantCulture),
    };
}
