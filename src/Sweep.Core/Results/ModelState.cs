using Sweep.Results.Summaries;

namespace Sweep.Results;

/// <summary>How far one model of a run has got.</summary>
internal sealed class ModelState(StoredModel model, bool locates)
{
    private readonly HashSet<long> finished = [], located = [];
    private readonly List<Receipt> receipts = [];

    public StoredModel Model => model;

    /// <summary>
    /// Of the parts that are finished, in order, after that of the counterexamples if they are written.
    /// The located parts come last.
    /// </summary>
    public IReadOnlyList<Receipt> Receipts => receipts;

    /// <summary>The summary of the parts that are swept.</summary>
    public Tally Summary { get; } = new();
    public long FinishedParts => finished.Count - (IsFinished(PartId.Closing) ? 1 : 0);

    /// <summary>The summary of the located parts, as <see cref="Tally.OfLocated"/> gives it.</summary>
    public Tally Located { get; } = new();
    public long PartsToLocate => locates ? model.Parts - located.Count : 0;

    public bool IsFinished(long part) => finished.Contains(part);
    public bool IsLocated(long part) => !locates || located.Contains(part);

    /// <summary>The parts that are still to sweep, as inclusive ranges.</summary>
    public List<(long First, long Last)> Missing()
    {
        var (ranges, next) = (new List<(long, long)>(), 0L);
        foreach (var part in finished.Order().Append(model.Parts))
        {
            if (part > next)
                ranges.Add((next, part - 1));
            next = part + 1;
        }
        return ranges;
    }

    public void Add(Receipt receipt, Tally summary)
    {
        (receipt.Part.Located ? located : finished).Add(receipt.Part.Index);
        receipts.Add(receipt);
        (receipt.Part.Located ? Located : Summary).Add(summary);
    }
}
