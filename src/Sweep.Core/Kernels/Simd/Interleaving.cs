using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd;

/// <summary>
/// Chooses how many vectors a segment keeps in flight: as many as it takes to fill the time that one spends waiting on its own
/// results, and how they take turns. The cycle counts are round figures for recent x86 and Arm cores. Neither changes a result.
/// </summary>
internal static class Interleaving
{
    // Compiling more than this costs more time than a run is likely to win back. A fixed number of steps is surest to repay it.
    private const int MostWeight = 12_000, MostFixedWeight = 48_000;

    private const int MostCarried = 28;

    // A longer chain, such as the polynomial of exp, fills the processor's queue before the next vector's work is in sight.
    private const int MostCyclesInTurn = 48;

    public static int Choose(Segment segment, VectorIsa isa, long rows)
    {
        var all = Block.Flatten(segment.Nodes);
        var weight = Math.Max(RoutinePlan.Weight(segment.Nodes), 1);
        var hottest = all.Where(node => node.Op is Opcode.For or Opcode.While)
            .MaxBy(loop => loop.Body!.Depth * Throughput(loop.Body.Nodes));
        var wanted = hottest is null
            ? (weight < 200 ? 4 : 2) : (int)Math.Round(1.25 * Latency(hottest.Body!.Nodes) / Throughput(hottest.Body.Nodes));
        // A loop that is nearly all waiting has few values alive, and room for the most.
        wanted = wanted > 5 ? 8 : wanted;
        // A vector waits for its slowest lane, and a tile for its slowest vector.
        var diverges = all.Exists(node => node.Op == Opcode.While);
        // Many variables give work enough to overlap, and those of a second vector would not stay in registers.
        if (hottest is { Op: Opcode.For } && !diverges)
            wanted = Math.Min(wanted, Math.Max(MostCarried / Math.Max(Carried(hottest.Body!), 1), 2));
        var most = Math.Min(diverges ? 4 : 8, (diverges || hottest is null ? MostWeight : MostFixedWeight) / weight);
        // A small study must still have a tile for each of a few threads.
        return (int)Math.Max(Math.Min(Math.Min(wanted, most), rows / (4 * isa.Lanes)), 1);
    }

    /// <summary>Cuts a run into the stretches that each vector does before the next has its turn.</summary>
    public static IEnumerable<List<(int Index, Node Item)>> Turns(IEnumerable<(int Index, Node Item)> run, int longest)
    {
        List<(int, Node)> turn = [];
        var ready = new Dictionary<Storable, double>();
        foreach (var step in run)
        {
            turn.Add(step);
            if (Finish(step.Item, ready) < MostCyclesInTurn && turn.Count < longest)
                continue;
            yield return turn;
            turn = [];
            ready.Clear();
        }
        yield return turn;
    }

    private static int Carried(Block body) => body.Nodes.Count(node => node.Op == Opcode.Write && node.Variable!.Block != body);

    // Two multipliers and two adders work side by side, and the divider beside them.
    private static double Throughput(List<Node> nodes)
    {
        double multiplier = 0, divider = 0, any = 1;
        foreach (var node in nodes)
        {
            multiplier += node.Op is Opcode.Multiply or >= Opcode.MultiplyAdd and <= Opcode.NegatedMultiplyAdd ? 0.5 : 0;
            divider += node.Op is Opcode.Divide ? 4 : node.Op is Opcode.Sqrt ? 8 : 0;
            any += node.Op is Opcode.LoadTable or Opcode.StoreTable or Opcode.Gather ? 8 : 0.3;
        }
        return Math.Max(any, Math.Max(multiplier, divider));
    }

    private static double Latency(List<Node> nodes)
    {
        var ready = new Dictionary<Storable, double>();
        return nodes.Select(node => Finish(node, ready)).DefaultIfEmpty().Max();
    }

    // Notes the cycle at which a node's result is ready, given those of the nodes before it.
    private static double Finish(Node node, Dictionary<Storable, double> ready)
    {
        var start = node.Op == Opcode.Read ? ready.GetValueOrDefault(node.Variable!)
            : node.Operands.Select(operand => ready.GetValueOrDefault(operand)).DefaultIfEmpty().Max();
        return ready[node.Op == Opcode.Write ? node.Variable! : node] = start + node.Op switch
        {
            Opcode.Divide or Opcode.Sqrt or Opcode.LoadTable or Opcode.Gather => 16,
            Opcode.Read or Opcode.Write => 1,
            Opcode.Multiply or >= Opcode.MultiplyAdd and <= Opcode.NegatedMultiplyAdd or Opcode.LoadScratch => 4,
            Opcode.MultiplyLow => 5,
            _ => node.IsOnWords ? 1 : 3,
        };
    }
}
