using System.Text.Json;
using Sweep.Analysis.Rows;

namespace Sweep.Results.Summaries;

/// <summary>A claim's counts and, where the study writes <c>counterexamples</c>, the first points that violate it.</summary>
internal sealed class ClaimRecord
{
    public const int MostCounterexamples = 1000;

    public ClaimTally Tally { get; set; }

    /// <summary>Point indices in ascending order. A point is a function of its index, so they are all that is kept.</summary>
    public List<long> Counterexamples { get; } = [];

    public static ClaimRecord Read(JsonElement json)
    {
        var record = new ClaimRecord { Tally = new(json.Long("tested"), json.Long("violated"), json.Long("undecided")) };
        foreach (var point in json.Items("counterexamples"))
            record.Counterexamples.Add(point.GetInt64());
        return record;
    }

    public void Add(ClaimRecord other)
    {
        Tally += other.Tally;
        if (other.Counterexamples.Count == 0
            || Counterexamples.Count == MostCounterexamples && Counterexamples[^1] < other.Counterexamples[0])
            return;
        Counterexamples.AddRange(other.Counterexamples);
        Counterexamples.Sort();
        if (Counterexamples.Count > MostCounterexamples)
            Counterexamples.RemoveRange(MostCounterexamples, Counterexamples.Count - MostCounterexamples);
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteNumber("tested", Tally.Tested);
        json.WriteNumber("violated", Tally.Violated);
        json.WriteNumber("undecided", Tally.Undecided);
        json.WriteStartArray("counterexamples");
        foreach (var point in Counterexamples)
            json.WriteNumberValue(point);
        json.WriteEndArray();
    }
}
