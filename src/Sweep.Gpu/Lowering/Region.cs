using Sweep.Kernels;
using Sweep.Kernels.Recording;

namespace Sweep.Gpu.Lowering;

/// <summary>
/// What one launch runs: a segment, and the light ones that a row can go on to. If they lead back to it, a thread takes many
/// turns. It stops before any other heavy segment, so that is compiled only if a row reaches it, and gets full warps.
/// </summary>
internal sealed class Region
{
    // The PTX of a segment this light is a few kilobytes, so a copy in each region that leads to it costs little.
    private const int Light = 128;

    // A heavier one is copied only to close a loop. Past this weight a turn outlasts the launch that would be saved.
    private const int WorthCopying = 2000;

    // Some eight million operations. At 32 cycles each, as on a card with little double precision, they take 0.15 s.
    private const double ThreadWeight = 1 << 24;

    // The passes assumed of a compiled loop that states no count: a slice of steps, and a loop within a step.
    private const int OuterPasses = 64, InnerPasses = 4;

    public Region(Station entry)
    {
        Entry = entry;
        Members = Reach(station => IsLight(station) || (IsOnEveryTurn(station) && Weight(station) <= WorthCopying));
        if (!Loops)
            Members = Reach(IsLight);
        var turn = Segments.Sum(segment => Work(segment.Nodes, OuterPasses));
        MostTurns = Loops ? (int)Math.Max(ThreadWeight / turn, 1) : 1;
        Writes = [.. Segments.SelectMany(segment => segment.Writes).Distinct()];
    }

    public Station Entry { get; }

    /// <summary>The entry first, and each of the others before those that it leads to, unless by going round a loop.</summary>
    public List<Station> Members { get; }
    public IEnumerable<Segment> Segments => Members.Select(member => (Segment)member.Stage!);
    public bool Loops => Members.Exists(member => member.Successors.Contains(Entry));

    /// <summary>The turns that bound a launch, however quick the last one was.</summary>
    public int MostTurns { get; }
    public int[] Writes { get; }

    private static int Weight(Station station) => RoutinePlan.Weight(((Segment)station.Stage!).Nodes);

    private static bool IsLight(Station station) => Weight(station) <= Light;

    private static double Work(List<Node> nodes, int passes) => nodes.Sum(node => node switch
    {
        { Op: Opcode.For, Operands: [{ IsConstant: true } from, { IsConstant: true } to] } =>
            Math.Max(to.Value - from.Value, 1) * Work(node.Body!.Nodes, passes),
        { Op: Opcode.For or Opcode.While } => passes * Work(node.Body!.Nodes, InnerPasses),
        { Op: Opcode.If } => Work(node.Body!.Nodes, passes),
        _ => RoutinePlan.Weight([node]),
    });

    private bool IsOnEveryTurn(Station station) => station.Within is [.., var nearest] && nearest == Entry.Loop;

    // Rows that leave a loop stop there, and so go on together.
    private List<Station> Reach(Func<Station, bool> joins)
    {
        List<Station> finished = [];
        HashSet<Station> seen = [Entry];
        void Visit(Station station)
        {
            foreach (var next in station.Successors)
            {
                var stays = station.Loop is null || next.Within.Contains(station.Loop);
                if (stays && next.Stage is Segment && joins(next) && seen.Add(next))
                    Visit(next);
            }
            finished.Add(station);
        }

        Visit(Entry);
        finished.Reverse();
        return finished;
    }
}
