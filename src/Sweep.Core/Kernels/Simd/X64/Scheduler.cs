using System.Numerics;

namespace Sweep.Kernels.Simd.X64;

/// <summary>A micro-operation that is needed, with those that wait for it.</summary>
internal sealed class Vertex(MicroOp op)
{
    public MicroOp Op => op;
    public List<Vertex> Waiting { get; } = [];
    public List<Vertex> Readers { get; } = [];
    public List<Vertex> Loads { get; } = [];
    public int Pending { get; set; }
    public int UnreadyReaders { get; set; }
    public int Position { get; set; } = -1;
    public Issue[] Issues { get; set; } = [];

    public Issue For(int vector) => Issues[op.IsShared ? 0 : vector];
}

/// <summary>A micro-operation on one vector, and the value that it gives.</summary>
internal sealed class Issue(MicroOp op, int vector)
{
    public const int Never = int.MaxValue;

    public MicroOp Op => op;
    public int Vector => vector;
    public int Rank { get; set; }
    public int Pending { get; set; }
    public int ReadyAt { get; set; }
    public Issue? ReadyWith { get; set; }

    /// <summary>The values that it reads, and where in the schedule each is read next.</summary>
    public Issue[] Inputs { get; set; } = [];
    public int[] InputsNextUse { get; set; } = [];
    public int NextUse { get; set; } = Never;
    public int Register { get; set; } = -1;

    /// <summary>Where memory holds its value, if it does.</summary>
    public Site? Copy { get; set; }
    public bool IsSpilled { get; set; }
}

/// <summary>
/// Orders a stretch: first for one vector, so that few values are alive, and then for all of them by list scheduling, which puts
/// other work between an instruction and those that wait for it. A processor looks too short a way ahead to do that itself.
/// </summary>
internal static class Scheduler
{
    // A value made longer ago than this has probably left its register already.
    private const int Recent = 24;

    // Hurrying more readers than this, to free one register, would fill several others.
    private const int FewReaders = 3;

    // The operations that one vector does before the next has its turn, and how far ahead of its turn one may be taken.
    private const int Turn = 24, Reach = 64;

    // The instructions that must fill each cycle of a wait, to keep two multipliers busy.
    private const int PerCycle = 2;

    public static List<Issue> Order(List<MicroOp> ops, List<MicroOp> roots, int vectors) =>
        Overlap(Rank(Frugal(Needed(ops, roots)), vectors), vectors);

    private static List<Vertex> Needed(List<MicroOp> ops, List<MicroOp> roots)
    {
        foreach (var op in ops)
            op.Vertex = null;
        var pending = new Stack<MicroOp>(roots);
        while (pending.TryPop(out var op))
        {
            if (op.Vertex is not null)
                continue;
            op.Vertex = new(op);
            foreach (var input in op.Inputs)
                pending.Push(input);
            foreach (var need in op.Needs)
                pending.Push(need);
        }
        List<Vertex> needed = [];
        foreach (var op in ops)
        {
            if (op.Vertex is not { } vertex)
                continue;
            needed.Add(vertex);
            if (op.Kind == MicroKind.Memory)
                continue;
            foreach (var input in op.Inputs)
            {
                if (!Link(input, vertex))
                    continue;
                input.Vertex!.Readers.Add(vertex);
                input.Vertex.UnreadyReaders++;
            }
            foreach (var earlier in op.Needs)
                Link(earlier, vertex);
            foreach (var earlier in op.Follows)
                Link(earlier, vertex);
        }
        return needed;
    }

    // A load is not waited for here, but is put just before the first that needs it.
    private static bool Link(MicroOp earlier, Vertex later)
    {
        if (earlier.Kind == MicroKind.Memory || earlier.Vertex is not { } vertex
            || (vertex.Waiting is [.., var last] && last == later))
            return false;
        vertex.Waiting.Add(later);
        if (earlier.Kind == MicroKind.Load)
            later.Loads.Add(vertex);
        else
            later.Pending++;
        return earlier.Kind != MicroKind.Load;
    }

    // The order of recording, but that whatever frees a register is done as soon as it can be.
    private static List<Vertex> Frugal(List<Vertex> needed)
    {
        List<Vertex> order = [];
        var urgent = new Stack<Vertex>();
        void Place(Vertex vertex)
        {
            vertex.Position = order.Count;
            order.Add(vertex);
        }

        void NoteReady(Vertex ready)
        {
            var inputs = ready.Op.Inputs;
            for (var i = 0; i < inputs.Length; i++)
            {
                var input = inputs[i].Vertex!;
                if (input.Readers.Count == 0 || Array.IndexOf(inputs, inputs[i]) < i || --input.UnreadyReaders > 0)
                    continue;
                if (order.Count - input.Position < Recent && input.Readers.Count <= FewReaders)
                    input.Readers.ForEach(urgent.Push);
            }
            if (!ready.Op.GivesVector || ready.Op.IsExit)
                urgent.Push(ready);
        }

        foreach (var first in needed)
        {
            if (first.Op.Kind == MicroKind.Memory)
                Place(first);
            else if (first.Op.Kind != MicroKind.Load)
                urgent.Push(first);
            while (urgent.TryPop(out var vertex))
            {
                if (vertex.Position >= 0)
                    continue;
                // Only a barrier can be made after one that waits for it, and that one is then pushed when it is ready.
                if (vertex.Pending > 0)
                    continue;
                foreach (var load in vertex.Loads)
                {
                    if (load.Position < 0)
                        Place(load);
                }
                Place(vertex);
                foreach (var waiting in vertex.Waiting)
                {
                    if (--waiting.Pending == 0 && waiting.Op.Kind != MicroKind.Load)
                        NoteReady(waiting);
                }
            }
        }
        return order;
    }

    // The vectors take turns. A barrier waits for them all, and so begins a new one.
    private static List<Issue> Rank(List<Vertex> order, int vectors)
    {
        List<Issue> ranked = [];
        List<Vertex> turn = [];
        void EndTurn()
        {
            for (var vector = 0; vector < vectors; vector++)
            {
                foreach (var vertex in turn)
                {
                    if (vector < vertex.Issues.Length)
                        ranked.Add(vertex.Issues[vector]);
                }
            }
            turn.Clear();
        }

        foreach (var vertex in order)
        {
            vertex.Issues = new Issue[vertex.Op.IsShared ? 1 : vectors];
            for (var vector = 0; vector < vertex.Issues.Length; vector++)
                vertex.Issues[vector] = new(vertex.Op, vector);
            if (vertex.Op.Kind == MicroKind.Memory)
                continue;
            if (turn.Count >= Turn || vertex.Op.Kind == MicroKind.Barrier)
                EndTurn();
            turn.Add(vertex);
        }
        EndTurn();
        return ranked;
    }

    // Time is counted in instructions. Each takes the first in rank whose inputs would be ready, if that is not too far ahead.
    private static List<Issue> Overlap(List<Issue> ranked, int vectors)
    {
        for (var rank = 0; rank < ranked.Count; rank++)
        {
            ranked[rank].Rank = rank;
            foreach (var waiting in ranked[rank].Op.Vertex!.Waiting)
            {
                foreach (var issue in Affected(ranked[rank], waiting))
                    issue.Pending++;
            }
        }
        var (ready, done) = (new ulong[ranked.Count / 64 + 1], new bool[ranked.Count + 1]);
        var arriving = new Issue?[256];
        foreach (var issue in ranked)
            ready[issue.Rank / 64] |= issue.Pending == 0 ? 1UL << issue.Rank : 0;
        List<Issue> order = new(ranked.Count);
        var reach = Reach * vectors;
        for (int now = 0, first = 0; first < ranked.Count; now++)
        {
            ref var arrivals = ref arriving[now % arriving.Length];
            for (; arrivals is not null; arrivals = arrivals.ReadyWith)
                ready[arrivals.Rank / 64] |= 1UL << arrivals.Rank;
            if (FirstSet(ready, first, first + reach) is not (>= 0 and var rank))
                continue;
            ready[rank / 64] &= ~(1UL << rank);
            var chosen = ranked[rank];
            order.Add(chosen);
            done[rank] = true;
            while (done[first])
                first++;
            var finish = now + Math.Max(chosen.Op.Latency * PerCycle, 1);
            foreach (var waiting in chosen.Op.Vertex!.Waiting)
            {
                foreach (var issue in Affected(chosen, waiting))
                {
                    issue.ReadyAt = Math.Max(issue.ReadyAt, waiting.Op.GivesVector ? finish : now + 1);
                    if (--issue.Pending > 0)
                        continue;
                    ref var list = ref arriving[issue.ReadyAt % arriving.Length];
                    (issue.ReadyWith, list) = (list, issue);
                }
            }
        }
        return order;
    }

    private static ReadOnlySpan<Issue> Affected(Issue issue, Vertex waiting) =>
        issue.Op.IsShared || waiting.Op.IsShared ? waiting.Issues : waiting.Issues.AsSpan(issue.Vector, 1);

    private static int FirstSet(ulong[] bits, int from, int to)
    {
        for (var word = from / 64; word < bits.Length && word * 64 < to; word++)
        {
            if (bits[word] != 0)
                return word * 64 + BitOperations.TrailingZeroCount(bits[word]) is var bit && bit < to ? bit : -1;
        }
        return -1;
    }
}
