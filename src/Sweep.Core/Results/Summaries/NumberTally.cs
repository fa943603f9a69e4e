using System.Text.Json;

namespace Sweep.Results.Summaries;

/// <summary>The least, mean and greatest of a numeric column, over its values that are not null.</summary>
internal sealed class NumberTally
{
    private ExactSum sum = new();

    public long Count { get; private set; }
    public double Least { get; private set; } = double.PositiveInfinity;
    public double Greatest { get; private set; } = double.NegativeInfinity;

    /// <summary>Infinite if a value is, and NaN if there are no values or infinities of both signs.</summary>
    public double Mean => double.IsFinite(Least) && double.IsFinite(Greatest) ? sum.Mean(Count) : Least + Greatest;

    public static NumberTally Read(JsonElement json) => new()
    {
        Count = json.Long("count"),
        Least = json.Real("least"),
        Greatest = json.Real("greatest"),
        sum = ExactSum.Parse(json.Text("sum")),
    };

    public void Add(ReadOnlySpan<double> values)
    {
        var (count, least, greatest) = Extent.Of(values);
        if (count == 0)
            return;
        Widen(count, least, greatest);
        if (least < greatest)
            sum.Add(values, Math.Max(-least, greatest));
        else if (double.IsFinite(least))
            sum.Add(least, count);
    }

    public void Add(NumberTally other)
    {
        Widen(other.Count, other.Least, other.Greatest);
        sum.Add(other.sum);
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteNumber("count", Count);
        json.WriteReal("least", Least);
        json.WriteReal("greatest", Greatest);
        json.WriteString("sum", sum.ToString());
    }

    private void Widen(long count, double least, double greatest) =>
        (Count, Least, Greatest) = (Count + count, Math.Min(Least, least), Math.Max(Greatest, greatest));
}
