using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Results;

/// <summary>A column as the files name it.</summary>
internal sealed record TableColumn(string Name, ColumnType Type);

/// <summary>The one schema of all a table's files: the union of the models' columns, with colliding names told apart.</summary>
internal sealed class TableSchema
{
    private readonly int[][] sources;

    public TableSchema(TableKind table, Study study)
    {
        var models = study.Sweeps.Select(sweep => Keys(ResultColumns.Of(table, study, sweep))).ToList();
        var union = Union(models);
        Table = table;
        Columns = Name(union);
        sources = [.. models.Select(model => model.Index().ToDictionary(key => key.Item, key => key.Index))
            .Select(places => union.ConvertAll(key => places.GetValueOrDefault(key, -1)).ToArray())];
    }

    public TableKind Table { get; }
    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>Where a column is in a model's blocks, or -1 if the model lacks it.</summary>
    public int Source(int model, int column) => sources[model][column];

    /// <summary>The name in the files of a column of a model's blocks.</summary>
    public string NameOf(int model, int source) => Columns[Array.IndexOf(sources[model], source)].Name;

    private static List<Key> Keys(IReadOnlyList<ColumnSpec> specs)
    {
        var (keys, seen) = (new List<Key>(), new Dictionary<ColumnSpec, int>());
        foreach (var spec in specs)
            keys.Add(new(spec, seen[spec] = seen.GetValueOrDefault(spec) + 1));
        return keys;
    }

    /// <summary>A later model's own columns go before the next one that it shares, which keeps axes with axes.</summary>
    private static List<Key> Union(List<List<Key>> models)
    {
        List<Key> union = [.. models[0]];
        foreach (var model in models.Skip(1))
        {
            var next = union.Count;
            for (var i = model.Count - 1; i >= 0; i--)
            {
                if (union.IndexOf(model[i]) is >= 0 and var known)
                    next = known;
                else
                    union.Insert(next, model[i]);
            }
        }
        return union;
    }

    // Spark and DuckDB ignore case, and `model` is the folders' partition key.
    private static TableColumn[] Name(List<Key> keys)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase) { "model" };
        var columns = new TableColumn[keys.Count];
        static int Turn(ColumnSpec spec) => spec.Yields ? 2 : spec.Fixed ? 0 : 1;
        for (var turn = 0; turn < 3; turn++)
        {
            for (var i = 0; i < keys.Count; i++)
            {
                if (keys[i].Spec is var spec && Turn(spec) == turn && taken.Add(spec.Name))
                    columns[i] = new(spec.Name, spec.Type);
            }
        }
        for (var i = 0; i < keys.Count; i++)
        {
            for (var suffix = 2; columns[i] is null; suffix++)
            {
                if ($"{keys[i].Spec.Name}_{suffix}" is var name && taken.Add(name))
                    columns[i] = new(name, keys[i].Spec.Type);
            }
        }
        return columns;
    }

    /// <summary>A model can use a name twice, for an axis and for an extra column.</summary>
    private sealed record Key(ColumnSpec Spec, int Occurrence);
}
