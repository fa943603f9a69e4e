using System.Text.Json;
using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Studies;

namespace Sweep.Results.Diff;

/// <summary>The comparison of two runs, which does not depend on their parts, shards or compression.</summary>
internal sealed class RunDiff
{
    public RunDiff(string first, string second, Tolerance? tolerance)
    {
        (A, B, Tolerance) = (RunState.Open(first, verify: true), RunState.Open(second, verify: true), tolerance);
        StudyChanges = A.Manifest.ChangesTo(B.Manifest).FindAll(change =>
            !change.StartsWith("output/part_points:", StringComparison.Ordinal)
            && !change.StartsWith("output/compression:", StringComparison.Ordinal));
        if (A.Manifest.NumericsVersion != B.Manifest.NumericsVersion)
            StudyChanges.Add($"version of the numerical methods: {A.Manifest.NumericsVersion} -> {B.Manifest.NumericsVersion}");
        CheckComplete(A);
        CheckComplete(B);
        if (Problems.Count > 0)
            return;
        var models = PairModels();
        var tables = SharedColumns();
        foreach (var (a, b) in models)
        {
            Problems.AddRange(SummaryComparer.Compare(a, b, tolerance).Select(change => $"{a.Model.Name}: {change}"));
            foreach (var (table, columns) in tables)
                Tables.Add(TableComparer.Compare(a, b, table, columns, tolerance));
        }
    }

    public RunState A { get; }
    public RunState B { get; }
    public Tolerance? Tolerance { get; }

    /// <summary>These explain a difference, but are none in themselves.</summary>
    public List<string> StudyChanges { get; }

    /// <summary>Differences outside the rows: an unfinished run, a missing column, a claim's counts.</summary>
    public List<string> Problems { get; } = [];
    public List<TableDiff> Tables { get; } = [];
    public bool Complete => A.Complete && B.Complete;
    public bool Same => Problems.Count == 0 && Tables.TrueForAll(table => table.Same);

    public string ToJson() => JsonIO.Text(json =>
    {
        json.WriteString("a", A.Folder.Root);
        json.WriteString("b", B.Folder.Root);
        json.WriteBoolean("same", Same);
        json.WriteBoolean("complete", Complete);
        json.WriteReal("rtol", Tolerance?.Relative ?? double.NaN);
        json.WriteReal("atol", Tolerance?.Absolute ?? double.NaN);
        json.WriteReal("chaos", Tolerance?.Chaos ?? double.NaN);
        json.WriteTexts("study_changes", StudyChanges);
        json.WriteTexts("problems", Problems);
        json.WriteItems("tables", Tables, table => Write(json, table));
    });

    private static void Write(Utf8JsonWriter json, TableDiff table)
    {
        json.WriteString("model", table.Model);
        json.WriteString("table", table.Table.Word());
        json.WriteNumber("compared", table.Compared);
        json.WriteNumber("differing", table.Differing);
        json.WriteNumber("only_in_a", table.OnlyInA);
        json.WriteNumber("only_in_b", table.OnlyInB);
        json.WriteNumber("chaotic", table.Chaotic);
        json.WriteMembers("columns", table.Columns.Where(column => column.Rows > 0), column => column.Name, column =>
        {
            json.WriteNumber("rows", column.Rows);
            json.WriteReal("greatest_absolute", column.GreatestAbsolute);
            json.WriteReal("greatest_relative", column.GreatestRelative);
            json.WriteItems("transitions", column.Transitions.OrderByDescending(entry => entry.Value), entry =>
            {
                json.WriteString("from", entry.Key.From);
                json.WriteString("to", entry.Key.To);
                json.WriteNumber("rows", entry.Value);
            });
        });
        json.WriteItems("worst", table.Worst, row =>
        {
            json.WriteNumber("point", row.Point);
            json.WriteString("key", row.Key);
            json.WriteObject("parameters", () => row.Parameters.ToList().ForEach(axis => json.WriteReal(axis.Name, axis.Value)));
            json.WriteMembers("changes", row.Cells, cell => cell.Column, cell =>
            {
                WriteCell("a", cell.A);
                WriteCell("b", cell.B);
            });
        });

        void WriteCell(string name, object? cell)
        {
            if (cell is double number)
                json.WriteReal(name, number);
            else
                json.WriteString(name, (string?)cell);
        }
    }

    private void CheckComplete(RunState run)
    {
        Problems.AddRange(run.Damaged.Select(damage => $"{run.Folder.Root} is damaged: {damage.Path} {damage.Cause}"));
        var swept = run.Models.All(model => model.FinishedParts == model.Model.Parts);
        if (swept && !run.HasAllParts && run.Damaged.Count == 0)
        {
            Problems.Add($"{run.Folder.Root} is incomplete: its points are swept, but not all is located");
        }
        else if (!run.Complete && run.Damaged.Count == 0)
        {
            Problems.Add($"{run.Folder.Root} is incomplete: it has {run.Models.Sum(model => model.Summary.Points):N0} of "
                + $"{run.Models.Sum(model => model.Model.Points):N0} points");
        }
    }

    /// <summary>By name; but two lone models are compared whatever they are called.</summary>
    private List<(Side, Side)> PairModels()
    {
        if (A.Models is [var first] && B.Models is [var second])
            return [(new(A, first), new(B, second))];
        return
        [
            .. Shared("model", A.Models.Select(model => model.Model.Name), B.Models.Select(model => model.Model.Name))
                .Select(name => (Of(A, name), Of(B, name))),
        ];

        static Side Of(RunState run, string name) => new(run, run.Models.First(model => model.Model.Name == name));
    }

    private List<(TableKind, List<TableColumn>)> SharedColumns()
    {
        List<(TableKind, List<TableColumn>)> tables = [];
        foreach (var word in Shared("table", Words(A), Words(B)))
        {
            var kind = JsonIO.Choice<TableKind>(word);
            var (a, b) = (Comparable(A, B, kind), Comparable(B, A, kind));
            var names = Shared($"{word}: column", a.Select(column => column.Name), b.Select(column => column.Name));
            Problems.AddRange(a.Except(b).Where(column => names.Contains(column.Name))
                .Select(column => $"{word}: column {column.Name} has another type in B"));
            tables.Add((kind, [.. a.Intersect(b)]));
        }
        return tables;

        static IEnumerable<string> Words(RunState run) => run.Manifest.Tables.Select(table => table.Kind.Word());
    }

    // A baseline from an earlier release lacks the columns that came later, and that alone must not fail a nightly run.
    private List<TableColumn> Comparable(RunState run, RunState other, TableKind kind)
    {
        List<TableColumn> columns = [.. run.Manifest.Table(kind)!.Columns];
        if (run.Manifest.NumericsVersion <= other.Manifest.NumericsVersion)
            return columns;
        var newer = columns.Where(column => ResultColumns.Later.Contains(column.Name))
            .Except(other.Manifest.Table(kind)!.Columns).ToList();
        StudyChanges.AddRange(newer.Select(column => $"{kind.Word()}: column {column.Name} is new, and is not compared"));
        return [.. columns.Except(newer)];
    }

    private List<string> Shared(string noun, IEnumerable<string> a, IEnumerable<string> b)
    {
        Problems.AddRange(a.Except(b).Select(name => $"{noun} {name} is only in A"));
        Problems.AddRange(b.Except(a).Select(name => $"{noun} {name} is only in B"));
        return [.. a.Intersect(b)];
    }
}
