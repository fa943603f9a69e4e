using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;
using Sweep.Analysis.Rows;
using Sweep.Studies;

namespace Sweep.Results.Summaries;

/// <summary>The summary of some points. Tallies add up to the same bits in any order.</summary>
internal sealed class Tally
{
    public long Points { get; private set; }

    /// <summary>For <c>status</c>, <c>regime</c>, <c>attractor</c> and <c>all_equilibria</c>, the points by value.</summary>
    public OrderedDictionary<string, Dictionary<string, long>> Labels { get; } = [];

    /// <summary>By the column's name in the files.</summary>
    public OrderedDictionary<string, NumberTally> Numbers { get; } = [];
    public OrderedDictionary<string, ClaimRecord> Claims { get; } = [];

    /// <summary>Summarises a block of the model with the given index, before <c>output.where</c> thins it.</summary>
    public static Tally Of(BlockResult block, ModelSweep sweep, TableSchema points, int model)
    {
        var tally = new Tally { Points = block.Points.Count };
        for (var i = 0; i < points.Columns.Count; i++)
        {
            if (points.Source(model, i) < 0)
                continue;
            var (name, column) = (points.Columns[i].Name, block.Points.Columns[points.Source(model, i)]);
            var values = column.Values.AsSpan(0, block.Points.Count);
            if (column.Spec.Type is ColumnType.Real or ColumnType.Count)
                Entry(tally.Numbers, name).Add(values);
            else if (column.Spec is { Type: ColumnType.Label, Name: "status" or "regime" or "attractor" })
                CountLabels(values, column.Labels, Entry(tally.Labels, name));
            else if (column.Spec is { Type: ColumnType.Flag, Name: "all_equilibria" })
                CountLabels(values, ["false", "true"], Entry(tally.Labels, name));
        }
        for (var i = 0; i < sweep.Claims.Count; i++)
            Entry(tally.Claims, sweep.Claims[i].Name).Tally = block.Claims[i];
        if (block.Tables.TryGetValue(TableKind.Counterexamples, out var violations))
            tally.KeepCounterexamples(violations);
        return tally;
    }

    /// <summary>
    /// Summarises what was located from a block of points: its one label column is the <c>type</c> of a boundary.
    /// </summary>
    public static Tally OfLocated(BlockResult block, int points)
    {
        var tally = new Tally { Points = points };
        if (block.Tables.TryGetValue(TableKind.Boundaries, out var rows))
            CountLabels(rows["type"].Values.AsSpan(0, rows.Count), rows["type"].Labels, Entry(tally.Labels, "type"));
        return tally;
    }

    public static Tally Read(JsonElement json)
    {
        var tally = new Tally { Points = json.Long("points") };
        foreach (var column in json.Members("labels"))
        {
            var counts = Entry(tally.Labels, column.Name);
            foreach (var label in column.Value.EnumerateObject())
                counts[label.Name] = label.Value.GetInt64();
        }
        foreach (var column in json.Members("numbers"))
            tally.Numbers[column.Name] = NumberTally.Read(column.Value);
        foreach (var claim in json.Members("claims"))
            tally.Claims[claim.Name] = ClaimRecord.Read(claim.Value);
        return tally;
    }

    public void Add(Tally other)
    {
        Points += other.Points;
        foreach (var (column, counts) in other.Labels)
        {
            var own = Entry(Labels, column);
            foreach (var (label, count) in counts)
                own[label] = own.GetValueOrDefault(label) + count;
        }
        foreach (var (column, numbers) in other.Numbers)
            Entry(Numbers, column).Add(numbers);
        foreach (var (claim, record) in other.Claims)
            Entry(Claims, claim).Add(record);
    }

    /// <summary>A column's labels, the commonest first.</summary>
    public string[] Ranked(string column)
    {
        var counts = Labels.GetValueOrDefault(column) ?? [];
        string[] labels = [.. counts.Keys];
        Array.Sort(labels, (a, b) => counts[a] != counts[b] ? counts[b].CompareTo(counts[a]) : string.CompareOrdinal(a, b));
        return labels;
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteNumber("points", Points);
        json.WriteMembers("labels", Labels.Keys, column => column, column =>
        {
            foreach (var label in Ranked(column))
                json.WriteNumber(label, Labels[column][label]);
        });
        json.WriteMembers("numbers", Numbers.Keys, column => column, column => Numbers[column].Write(json));
        json.WriteMembers("claims", Claims.Keys, claim => claim, claim => Claims[claim].Write(json));
    }

    private static T Entry<T>(OrderedDictionary<string, T> entries, string name) where T : class, new() =>
        entries.TryGetValue(name, out var entry) ? entry : entries[name] = new();

    private static void CountLabels(ReadOnlySpan<double> codes, IReadOnlyList<string> labels, Dictionary<string, long> counts)
    {
        var byCode = new int[labels.Count];
        CountCodes(codes, byCode);
        for (var code = 0; code < byCode.Length; code++)
        {
            if (byCode[code] > 0)
                counts[labels[code]] = byCode[code];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountCodes(ReadOnlySpan<double> codes, int[] counts)
    {
        var bits = MemoryMarshal.Cast<double, long>(codes);
        for (int at = 0, run; at < codes.Length; at += run)
        {
            // Labels on a grid come in long runs, and those of a sample do not.
            var alike = at + 8 < bits.Length && bits[at + 1] == bits[at] & bits[at + 4] == bits[at] & bits[at + 8] == bits[at];
            run = alike ? bits[at..].IndexOfAnyExcept(bits[at]) : 1;
            run = run < 0 ? codes.Length - at : run;
            if (!double.IsNaN(codes[at]))
                counts[double.ConvertToIntegerNative<int>(codes[at])] += run;
        }
    }

    private void KeepCounterexamples(RowBlock violations)
    {
        var (points, claims) = (violations.Columns[0].Values, violations.Columns[1]);
        var byCode = claims.Labels.Select(claim => Claims[claim].Counterexamples).ToArray();
        for (var row = 0; row < violations.Count; row++)
        {
            if (byCode[(int)claims.Values[row]] is { Count: < ClaimRecord.MostCounterexamples } kept)
                kept.Add((long)points[row]);
        }
    }
}
