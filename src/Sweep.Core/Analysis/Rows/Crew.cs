using System.Runtime.ExceptionServices;

namespace Sweep.Analysis.Rows;

/// <summary>
/// The threads of a run. One that has no block left takes a share of the others', so that a single heavy point can use every
/// core and a run still uses no more than it was given.
/// </summary>
internal sealed class Crew(int size)
{
    // Also the monitor on which threads wait.
    private readonly List<Chore> open = [];
    private int assisting;

    public int Size => size;

    /// <summary>Does some pieces of work, which are begun in order, on this thread and on any that are free.</summary>
    public void Share(long pieces, Action<long> work)
    {
        var chore = new Chore(pieces, work);
        lock (open)
        {
            open.Add(chore);
            Monitor.PulseAll(open);
        }

        while (TryPiece(chore))
        {
        }

        lock (open)
        {
            open.Remove(chore);
            while (chore.Running > 0)
                Monitor.Wait(open);
        }

        chore.Failure?.Throw();
    }

    /// <summary>Each thread calls this once, when it has no more work of its own. It returns when none has.</summary>
    public void Assist()
    {
        lock (open)
        {
            assisting++;
            Monitor.PulseAll(open);
        }

        while (Await() is { } chore)
            TryPiece(chore);
    }

    private Chore? Await()
    {
        lock (open)
        {
            while (assisting < size && !open.Exists(chore => chore.HasMore))
                Monitor.Wait(open);
            return open.Find(chore => chore.HasMore);
        }
    }

    private bool TryPiece(Chore chore)
    {
        long piece;
        lock (open)
        {
            if (!chore.HasMore)
                return false;
            piece = chore.Begun++;
            chore.Running++;
        }

        ExceptionDispatchInfo? failure = null;
        try
        {
            chore.Work(piece);
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }

        lock (open)
        {
            chore.Failure ??= failure;
            if (--chore.Running == 0)
                Monitor.PulseAll(open);
        }

        return true;
    }

    private sealed class Chore(long pieces, Action<long> work)
    {
        public Action<long> Work => work;

        public long Begun { get; set; }

        public int Running { get; set; }

        public ExceptionDispatchInfo? Failure { get; set; }

        public bool HasMore => Begun < pieces && Failure is null;
    }
}
