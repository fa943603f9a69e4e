using Sweep.Analysis.Rows;
using Sweep.Expressions;
using Sweep.Results;
using Sweep.Studies;

namespace Sweep.Reports.Data;

/// <summary>The points of one model that a figure or an analysis reads. Each reading streams them from the files again.</summary>
internal sealed class Selection
{
    private static readonly string[] OwnColumns = ["point", "t", "leading", "period", "basin_share"];

    private readonly Dictionary<string, Spread> spreads = [];
    private readonly Dictionary<string, Dictionary<string, long>> labels = [];

    public Selection(RunState run, ModelState state, string? where)
    {
        (Run, State) = (run, state);
        var table = run.Manifest.Table(TableKind.Points) ?? throw run.Folder.Refusal(
            "This needs the table 'points', which this run did not keep.", "Add it to 'output.tables'.");
        if (state.FinishedParts == 0)
            throw run.Folder.Refusal($"No part of {Model.Name} is finished yet.", "`sweep status` shows the progress.");

        // In a study of several models, the others' columns are here too, and hold only nulls.
        Columns = [.. table.Columns.Where(column =>
            column.Type is not (ColumnType.Real or ColumnType.Count) || state.Summary.Numbers.ContainsKey(column.Name))];
        Filter = where is null ? null : new(where, Columns);
        Peers = [this];
    }

    public RunState Run { get; }
    public ModelState State { get; }
    public StoredModel Model => State.Model;
    public IReadOnlyList<TableColumn> Columns { get; }
    public Filter? Filter { get; }

    /// <summary>The selections of all the models in the figure, which share their colours.</summary>
    public IReadOnlyList<Selection> Peers { get; set; }

    /// <summary>The number of points. Like the spreads and the labels, it is known after a <see cref="Survey"/>.</summary>
    public long Count { get; private set; }
    /// <summary>The points of the finished parts that the study's <c>output.where</c> kept.</summary>
    public long Kept =>
        State.Receipts.SelectMany(receipt => receipt.Files).Where(f => f.Table == TableKind.Points).Sum(f => f.Rows);

    public List<StoredAxis> Varying => [.. Model.Axes.Where(axis => spreads[axis.Column].Varies)];

    /// <summary>The definitions that the study recorded beside the variables.</summary>
    public IEnumerable<string> Definitions => Run.Manifest.Table(TableKind.Trajectories)?.Columns
        .Where(column => column.Type == ColumnType.Real && column.Name != "t").Select(column => column.Name)
        .Except(Run.Models.SelectMany(state => state.Model.Variables).Select(name => ColumnOf(TableKind.Trajectories, name)!)) ?? [];

    /// <summary>The study's own columns that differ between points.</summary>
    public IEnumerable<string> Answers => State.Summary.Numbers
        .Where(entry => entry.Value.Least < entry.Value.Greatest && Run.Manifest.Identity.ContainsKey("columns/" + entry.Key))
        .Select(entry => entry.Key);

    public bool Has(string column) => Columns.Any(known => known.Name == column);
    public bool Has(TableKind table) => State.Receipts.Any(receipt => receipt.Files.Any(f => f.Table == table && f.Rows > 0));
    public bool IsLabel(string column) => Columns.Any(c => c.Name == column && c.Type is ColumnType.Label or ColumnType.Text);
    /// <summary>Whether a column is text from the study's table.</summary>
    public bool IsPassedThrough(string column) => Columns.Any(known => known.Name == column && known.Type == ColumnType.Text);

    public Axis? AxisOf(string column) => Model.Axes.FirstOrDefault(axis => axis.Column == column)?.Axis;

    public Spread SpreadOf(string column)
    {
        Survey(column);
        return spreads[column];
    }

    /// <summary>The points with each label; null is "".</summary>
    public Dictionary<string, long> LabelsOf(string column)
    {
        Survey(column);
        return labels[column];
    }

    public Spread PooledSpread(string column) =>
        Spread.Pooled([.. Peers.Where(peer => peer.Has(column)).Select(peer => peer.SpreadOf(column))]);

    public Dictionary<string, long> PooledLabels(string column) => Peers.SelectMany(peer => peer.LabelsOf(column))
        .AggregateBy(entry => entry.Key, 0L, (total, entry) => total + entry.Value).ToDictionary();

    /// <summary>The column that holds a variable, or a measure of it, which has a suffix if its name was taken.</summary>
    public string? ColumnOf(TableKind table, string variable, string measure = "")
    {
        var name = measure + variable;
        return Run.Manifest.Table(table)?.Columns.Where(column => column.Type == ColumnType.Real).Select(column => column.Name)
            .Where(column => column == name ? !OwnColumns.Contains(name) || table == TableKind.Equilibria && name != "leading"
                : column.StartsWith(name + "_", StringComparison.Ordinal) && int.TryParse(column.AsSpan(name.Length + 1), out _))
            .MinBy(column => column.Length);
    }

    /// <summary>Blocks that start with <c>point</c>, and have these columns under their names.</summary>
    public IEnumerable<RowBlock> Blocks(params IEnumerable<string> columns)
    {
        var names = columns.Prepend("point").Union(Filter?.Columns ?? []);
        foreach (var block in ResultReader.Read(Run, TableKind.Points, Model.Name, names))
        {
            Filter?.Apply(block);
            yield return block;
        }
    }

    /// <summary>
    /// Visits the rows of a table that belong to these points, each with its point's <paramref name="x"/>.
    /// <paramref name="bounded"/> passes over the points that diverged.
    /// </summary>
    public void Join(TableKind table, string x, IEnumerable<string> columns, bool bounded, Action<double, RowCursor> visit)
    {
        bounded &= IsLabel("attractor");
        var place = x == "point" ? 0 : 1;
        using var points = new RowCursor(Blocks(x, bounded ? "attractor" : x));
        using var rows = RowCursor.Open(Run, table, Model.Name, columns);
        for (; rows.Point != RowCursor.End && points.Point != RowCursor.End; rows.Advance())
        {
            if (points.Seek(rows.Point) && !(bounded && points.Label(place + 1) == "diverged"))
                visit(points[place], rows);
        }
    }

    /// <summary>Learns, in one pass, the values of the axes and of these columns.</summary>
    public void Survey(params IEnumerable<string?> columns)
    {
        var fresh = Model.Axes.Select(axis => axis.Column).Union(columns.OfType<string>())
            .Where(column => Has(column) && !spreads.ContainsKey(column) && !labels.ContainsKey(column)).ToList();
        if (fresh.Count == 0 && Count > 0)
            return;
        foreach (var column in fresh)
        {
            if (IsLabel(column))
                labels[column] = [];
            else
                spreads[column] = new(listed: true);
        }
        Count = 0;
        foreach (var block in Blocks(fresh))
        {
            Count += block.Count;
            foreach (var name in fresh)
            {
                if (spreads.TryGetValue(name, out var spread))
                    spread.Add(block[name].Values.AsSpan(0, block.Count));
                else
                    CountLabels(block[name], block.Count, labels[name]);
            }
        }
    }

    private static void CountLabels(RowColumn column, int rows, Dictionary<string, long> totals)
    {
        const int Most = 10_000;
        var counts = new long[column.Labels.Count + 1];
        foreach (var code in column.Values.AsSpan(0, rows))
            counts[double.IsNaN(code) ? column.Labels.Count : (int)code]++;
        for (var code = 0; code < counts.Length; code++)
        {
            var label = code < column.Labels.Count ? column.Labels[code] : "";
            if (counts[code] > 0 && (totals.TryGetValue(label, out var total) || totals.Count < Most))
                totals[label] = total + counts[code];
        }
    }
}
