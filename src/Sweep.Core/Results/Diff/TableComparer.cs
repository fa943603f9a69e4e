using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Results.Diff;

/// <summary>One model of one of the two runs.</summary>
internal sealed record Side(RunState Run, ModelState State)
{
    public StoredModel Model => State.Model;

    public bool Has(TableKind table, string column) => Run.Manifest.Table(table)?.Columns.Any(c => c.Name == column) == true;
    public RowCursor Open(TableKind table, IEnumerable<string> columns) => RowCursor.Open(Run, table, Model.Name, columns);
    public IEnumerable<StoredFile> Files(TableKind table) =>
        State.Receipts.SelectMany(receipt => receipt.Files).Where(file => file.Table == table);
}

/// <summary>
/// Merges a table of two runs by point, holding a row group of each. Within a point, equilibria and counterexamples are
/// matched by name, boundaries by type, and other rows by their order.
/// </summary>
internal sealed class TableComparer
{
    private readonly Side a, b;
    private readonly Tolerance? tolerance;
    private readonly TableDiff diff;
    private readonly ChaosRule chaos;
    private readonly List<string> names;
    private readonly ColumnType[] types;
    private readonly int key, attractor;

    private TableComparer(Side a, Side b, TableKind table, List<TableColumn> columns, Tolerance? tolerance)
    {
        (this.a, this.b, this.tolerance) = (a, b, tolerance);
        (names, types) = (columns.ConvertAll(column => column.Name), [.. columns.Select(column => column.Type)]);
        diff = new(a.Model.Name, table, columns);
        chaos = new(a.Run.Manifest, a.Model, table, names);
        key = table switch
        {
            TableKind.Equilibria => names.IndexOf("equilibrium"),
            TableKind.Counterexamples => names.IndexOf("claim"),
            TableKind.Boundaries => names.IndexOf("type"),
            TableKind.Optima => names.IndexOf("name"),
            _ => -1,
        };
        attractor = columns.IndexOf(new("attractor", ColumnType.Label));
    }

    /// <summary>Compares <paramref name="columns"/>, which both runs have, and of which the first is <c>point</c>.</summary>
    public static TableDiff Compare(Side a, Side b, TableKind table, List<TableColumn> columns, Tolerance? tolerance)
    {
        var comparer = new TableComparer(a, b, table, columns, tolerance);

        // The checksums have been verified, so files that share them need no decoding.
        if (a.Files(table).SequenceEqual(b.Files(table)))
            comparer.diff.Compared = a.Files(table).Sum(file => file.Rows);
        else if (table == TableKind.Optima)
            comparer.MatchLines();
        else
            comparer.Merge();
        comparer.NameParameters();
        return comparer.diff;
    }

    private void Merge()
    {
        using RowCursor left = a.Open(diff.Table, names.Skip(1)), right = b.Open(diff.Table, names.Skip(1));
        using RowCursor? leftFates = Fates(a), rightFates = Fates(b);
        Row x = new(types), y = new(types);
        while (Math.Min(left.Point, right.Point) is var point and not RowCursor.End)
        {
            if (left.Point != right.Point)
            {
                var inA = left.Point == point;
                Unmatched(x.Take(inA ? left : right), inA);
            }
            else if (key >= 0 && left.Label(key) != right.Label(key))
            {
                MatchByName(Rest(left), Rest(right));
            }
            else
            {
                x.Take(left);
                y.Take(right);
                Compare(x, y, tolerance is not null && IsChaotic(x, leftFates) && IsChaotic(y, rightFates));
            }
        }
    }

    // Optima are in the order of their lines, and the best point of a line may differ.
    private void MatchLines()
    {
        using RowCursor left = a.Open(diff.Table, names.Skip(1)), right = b.Open(diff.Table, names.Skip(1));
        Row x = new(types), y = new(types);
        bool Lacks(Side side, RowCursor other) => !side.Run.Manifest.Identity.ContainsKey($"locate/optima/{other.Label(key)}");
        while (Math.Min(left.Point, right.Point) != RowCursor.End)
        {
            if (right.Point == RowCursor.End || (left.Point != RowCursor.End && Lacks(b, left)))
                Unmatched(x.Take(left), inA: true);
            else if (left.Point == RowCursor.End || Lacks(a, right))
                Unmatched(y.Take(right), inA: false);
            else
                Compare(x.Take(left), y.Take(right), chaotic: false);
        }
    }

    // A trajectory's rows do not say what kind of attractor they are on.
    private RowCursor? Fates(Side side) =>
        tolerance is not null && diff.Table == TableKind.Trajectories && side.Has(TableKind.Points, "survivors")
            ? side.Open(TableKind.Points, ["attractor"]) : null;

    private bool IsChaotic(Row row, RowCursor? fates) =>
        (attractor >= 0 ? row.Labels[attractor] : fates?.Seek(row.Point) == true ? fates.Label(1) : null) == "chaotic";

    private List<Row> Rest(RowCursor cursor)
    {
        List<Row> rows = [];
        for (var point = cursor.Point; cursor.Point == point;)
            rows.Add(new Row(types).Take(cursor));
        return rows;
    }

    private void MatchByName(List<Row> left, List<Row> right)
    {
        foreach (var row in left)
        {
            if (right.Find(other => other.Labels[key] == row.Labels[key]) is { } match && right.Remove(match))
                Compare(row, match, chaotic: false);
            else
                Unmatched(row, inA: true);
        }
        right.ForEach(row => Unmatched(row, inA: false));
    }

    private void Unmatched(Row row, bool inA)
    {
        _ = inA ? diff.OnlyInA++ : diff.OnlyInB++;
        if (diff.Ranks(double.MaxValue))
            Rank(row, double.MaxValue, [new("row", inA ? "present" : "absent", inA ? "absent" : "present")]);
    }

    private void Compare(Row x, Row y, bool chaotic)
    {
        diff.Compared++;
        diff.Chaotic += chaotic ? 1 : 0;
        var severity = -1.0;
        for (var i = 1; i < types.Length; i++)
        {
            if (!Agree(i, x, y, chaotic))
            {
                severity = Math.Max(severity, IsText(types[i])
                    ? diff.Columns[i].Add(x.Labels[i], y.Labels[i]) : diff.Columns[i].Add(x.Values[i], y.Values[i]));
            }
        }
        if (severity < 0)
            return;
        diff.Differing++;
        if (diff.Ranks(severity))
            Rank(x, severity, Changes(x, y, chaotic));
    }

    private List<CellChange> Changes(Row x, Row y, bool chaotic) =>
    [
        .. Enumerable.Range(1, types.Length - 1).Where(i => !Agree(i, x, y, chaotic)).OrderBy(i => !IsText(types[i]))
            .Select(i => new CellChange(names[i], x.Cell(i), y.Cell(i))),
    ];

    private void Rank(Row row, double severity, List<CellChange> cells)
    {
        var places = Enumerable.Range(1, types.Length - 1).Where(i => diff.Table is TableKind.Trajectories or TableKind.Replicates
            && (names[i] == "t" || (i == 1 && types[i] == ColumnType.Count)));
        var place = string.Join(", ", places.Select(i => $"{names[i]} = {row.Values[i]}"));
        diff.Rank(new(row.Point, key >= 0 ? row.Labels[key] : place == "" ? null : place, severity, cells));
    }

    private bool Agree(int i, Row x, Row y, bool chaotic) => types[i] switch
    {
        ColumnType.Label or ColumnType.Text => x.Labels[i] == y.Labels[i],
        ColumnType.Real when tolerance is not null && chaos.Efforts[i] => true,
        ColumnType.Real => Tolerance.Agree(
            x.Values[i], y.Values[i], tolerance, chaotic ? chaos.Allowance(i, x.Values, y.Values, tolerance!.Chaos) : 0),
        _ => x.Values[i].Equals(y.Values[i]),
    };

    private void NameParameters()
    {
        foreach (var side in (Side[])[a, b])
        {
            var rows = diff.Worst.Where(row => row.Parameters.Count == 0).OrderBy(row => row.Point).ToList();
            if (rows.Count == 0 || !side.Has(TableKind.Points, "point"))
                continue;
            using var points = side.Open(TableKind.Points, side.Model.Axes.Select(axis => axis.Column));
            foreach (var row in rows.Where(row => points.Seek(row.Point)))
            {
                diff.Worst[diff.Worst.IndexOf(row)] =
                    row with { Parameters = [.. side.Model.Axes.Select((axis, i) => (axis.Column, points[i + 1]))] };
            }
        }
    }

    private static bool IsText(ColumnType type) => type is ColumnType.Label or ColumnType.Text;

    private sealed class Row(ColumnType[] types)
    {
        public double[] Values { get; } = new double[types.Length];
        public string?[] Labels { get; } = new string?[types.Length];
        public long Point => (long)Values[0];

        public object? Cell(int i) => IsText(types[i]) ? Labels[i] : double.IsNaN(Values[i]) ? null
            : types[i] == ColumnType.Flag ? (Values[i] == 0 ? "false" : "true") : Values[i];

        /// <summary>Copies the cursor's row, and moves the cursor on.</summary>
        public Row Take(RowCursor cursor)
        {
            for (var i = 0; i < types.Length; i++)
            {
                if (IsText(types[i]))
                    Labels[i] = cursor.Label(i);
                else
                    Values[i] = cursor[i];
            }
            cursor.Advance();
            return this;
        }
    }
}
