using System.Xml;
using System.Xml.Linq;
using Sweep.Results;
using Sweep.Results.Diff;
using Sweep.Studies;

namespace Sweep.Cli.Output;

/// <summary>A comparison for people, and as JUnit XML for a CI server.</summary>
internal static class DiffText
{
    private const int LinesShown = 20, TransitionsShown = 8, RowsShown = 5, CellsShown = 4;

    public static string Of(RunDiff diff)
    {
        var page = new Page();
        var terms = diff.Tolerance is { } tolerance
            ? $"within rtol {Figures.Real(tolerance.Relative)} and atol {Figures.Real(tolerance.Absolute)}" : "exactly";
        page.Line($"The runs {(!diff.Complete ? "cannot be compared" : (diff.Same ? "match " : "do not match ") + terms)}.");
        page.Line($"A: {diff.A.Folder.Root}\nB: {diff.B.Folder.Root}");
        List(page, "Changes in the study, from A to B:", diff.StudyChanges);
        List(page, diff.Complete ? "Differences outside the rows:" : "Both must be complete:", diff.Problems);
        foreach (var table in diff.Tables)
            page.Line("\n" + Of(table).TrimEnd());
        return page.ToString();
    }

    /// <summary>A test case for the runs as a whole, and one for each model's table.</summary>
    public static string JUnit(RunDiff diff)
    {
        var (name, changes) = (diff.A.Manifest.Name, string.Join('\n', diff.StudyChanges));
        List<XElement> cases =
        [
            Case(name, "run", diff.Problems.Count == 0 ? null : string.Join('\n', diff.Problems)),
            .. diff.Tables.Select(table => Case($"{name}.{table.Model}", table.Table.Word(), table.Same ? null : Of(table))),
        ];
        var suite = new XElement(
            "testsuite", new XAttribute("name", Legal(name)), new XAttribute("tests", cases.Count),
            new XAttribute("failures", cases.Count(test => test.HasElements)), new XAttribute("errors", 0), cases,
            new XElement("system-out", Legal(changes)));
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{new XElement("testsuites", suite)}\n";

        static XElement Case(string group, string name, string? failure) => new(
            "testcase", new XAttribute("classname", Legal(group)), new XAttribute("name", name),
            failure is null ? null
                : new XElement("failure", new XAttribute("message", Legal(failure.Split('\n')[0])), Legal(failure)));

        static string Legal(string text) => string.Concat(text.Where(c => XmlConvert.IsXmlChar(c) || char.IsSurrogate(c)));
    }

    private static void List(Page page, string heading, List<string> lines)
    {
        if (lines.Count > 0)
            page.Line("\n" + heading);
        foreach (var line in lines.Take(LinesShown))
            page.Line("  " + line);
        if (lines.Count > LinesShown)
            page.Line($"  and {lines.Count - LinesShown:N0} more");
    }

    private static string Of(TableDiff table)
    {
        var page = new Page();
        page.Line($"{table.Model}, {table.Table.Word()}: "
            + (table.Differing == 0 ? $"{Figures.Count(table.Compared, "row")} the same"
                : $"{table.Differing:N0} of {Figures.Count(table.Compared, "row")} changed")
            + (table.OnlyInA > 0 ? $", {table.OnlyInA:N0} only in A" : "")
            + (table.OnlyInB > 0 ? $", {table.OnlyInB:N0} only in B" : "")
            + (table.Chaotic > 0 ? $" ({table.Chaotic:N0} chaotic, whose states are not compared)" : ""));
        var columns = table.Columns.Where(column => column.Rows > 0).ToList();
        if (columns.Count > 0)
        {
            page.Table("lr", columns.Select(column => new[]
            {
                column.Name, $"{column.Rows:N0}",
                Figures.Real(column.GreatestAbsolute, 3), Figures.Real(column.GreatestRelative, 3),
            }).Prepend(["column", "rows", "greatest change", "relative"]), "  ");
        }
        var noun = table.Table == TableKind.Points ? "point" : "row";
        foreach (var column in columns.Where(column => column.Transitions.Count > 0))
        {
            page.Line($"  {column.Name}:");
            foreach (var ((from, to), count) in column.Transitions.OrderByDescending(entry => entry.Value).Take(TransitionsShown))
                page.Line($"    {InspectedValue(from)} -> {InspectedValue(to)}: {Figures.Count(count, noun)}");
            if (column.Transitions.Count > TransitionsShown)
                page.Line($"    and {column.Transitions.Count - TransitionsShown:N0} more");
        }
        if (table.Worst.Count > 0)
            page.Line("  worst rows:");
        foreach (var row in table.Worst.Take(RowsShown))
        {
            var place = row.Parameters.Select(axis => $"{axis.Name} = {Figures.Real(axis.Value)}").Append(row.Key)
                .OfType<string>();
            page.Line($"    {string.Join(", ", place.Prepend($"point {row.Point}"))}");
            page.Line($"      {string.Join("; ", row.Cells.Take(CellsShown).Select(Change))}"
                + (row.Cells.Count > CellsShown ? $"; and {row.Cells.Count - CellsShown} more" : ""));
        }
        return page.ToString();
    }

    private static string Change(CellChange cell)
    {
        var digits = InspectedValue(cell.A) == InspectedValue(cell.B) ? 17 : 6;
        return $"{cell.Column} {InspectedValue(cell.A, digits)} -> {InspectedValue(cell.B, digits)}";
    }

    private static string InspectedValue(object? value, int digits = 6) =>
        value is double number ? Figures.Real(number, digits) : (string?)value ?? "null";
}
