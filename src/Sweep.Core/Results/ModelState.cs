using Sweep.Results.Summaries;

namespace Sweep.Results;

/// <summary>How far one model of a run has got.</summary>
internal sealed class ModelState(StoredModel model)
{
    private readonly HashSet<long> finished = [];
    private readonly List<Receipt> receipts = [];

    public StoredModel Model => model;

    /// <summary>Of the parts that are finished, in order, after that of the counterexamples if they are written.</summary>
    public IReadOnlyList<Receipt> Receipts => receipts;

    /// <summary>The summary of those parts.</summary>
    public Tally Summary { get; } = new();
    public long FinishedParts => finished.Count - (IsFinished(PartId.Closing) ? 1 : 0);

    public bool IsFinished(long part) => finished.Contains(part);

    /// <summary>The parts that are still to do, as inclusive ranges.</summary>
    public List<(long First, long Last)> Missing()
    {
        var (ranges, next) = (new List<(long, long)>(), 0L);
        foreach (var part in receipts.Select(receipt => receipt.Part.Index).Append(model.Parts))
        {
            if (part > next)
                ranges.Add((next, part - 1));
            next = part + 1;
        }
        return ranges;
    }

    public void Add(Receipt receipt, Tally summary)
    {
        finished.Add(receipt.Part.Index);
        receipts.Add(receipt);
        Summary.Add(summary);
    }
}
