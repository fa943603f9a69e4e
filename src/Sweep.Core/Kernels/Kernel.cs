using Sweep.Kernels.Recording;

namespace Sweep.Kernels;

/// <summary>A step of a kernel, as <see cref="Batch"/> drives it.</summary>
internal abstract class Stage;

/// <summary>
/// The code between two decisions of the driver, which a back end compiles. Its work is bounded. A value or variable with
/// a <see cref="Storable.Slot"/> lives in that column of the frame, where a mask is zero bits for false.
/// </summary>
internal sealed class Segment(List<Node> nodes) : Stage
{
    public List<Node> Nodes => nodes;

    /// <summary>The slots that it may read or only partly overwrite, and those that it may change.</summary>
    public int[] Reads { get; set; } = [];
    public int[] Writes { get; set; } = [];
    public bool ReadsConstants => Block.Flatten(nodes).Exists(node => node.Op is Opcode.Lookup or Opcode.Gather);
}

/// <summary>Runs its body on the rows where the condition holds: once, or for as long as it does.</summary>
internal sealed class Decision(Storable condition, bool repeats, List<Stage> body) : Stage
{
    public Storable Condition => condition;
    public bool Repeats => repeats;
    public List<Stage> Body => body;
}

internal sealed class HostStage(HostCall call) : Stage
{
    public HostCall Call => call;
}

/// <summary>A column that the host fills before a kernel runs, or reads afterwards.</summary>
internal sealed class Port(Variable variable)
{
    public int Slot => variable.Slot;
}

/// <summary>An algorithm for one point, recorded and cut into segments. It knows nothing of any device.</summary>
internal sealed class Kernel
{
    private Kernel(Recorder recording)
    {
        DeadCode.Remove(recording);
        (ScratchSize, TableSize) = (recording.ScratchSize, recording.TableSize);
        Constants = [.. recording.Constants];
        recording.Ports.ForEach(Share);
        Inputs = [.. recording.Ports.Where(port => port.IsInput).Select(port => port.Slot)];
        Outputs = [.. recording.Ports.Where(port => !port.IsInput).Select(port => port.Slot)];
        Stages = Cut(recording.Root);
        for (var i = 0; i < Segments.Count; i++)
            ListSlots(Segments[i], i + 1);
    }

    public string Name { get; private init; } = "";
    public List<Stage> Stages { get; }
    public List<Segment> Segments { get; } = [];
    public int[] Inputs { get; }
    public int[] Outputs { get; }
    public double[] Constants { get; }

    /// <summary>The columns of the frame.</summary>
    public int Slots { get; private set; }

    /// <summary>The doubles of scratch memory that a lane needs, and of table memory that a row needs.</summary>
    public int ScratchSize { get; }
    public int TableSize { get; }

    /// <summary>Runs <paramref name="algorithm"/> once, now, and keeps what it did.</summary>
    public static (Kernel Kernel, T Ports) Record<T>(Func<T> algorithm)
    {
        T ports = default!;
        var kernel = new Kernel(Recorder.Record(() => ports = algorithm())) { Name = typeof(T).Name };
        return (kernel, ports);
    }

    private List<Stage> Cut(Block block)
    {
        List<Stage> stages = [];
        foreach (var node in block.Nodes)
        {
            if (node.Call is { } call)
            {
                Array.ForEach([.. call.Inputs, .. call.Outputs], Share);
                stages.Add(new HostStage(call));
            }
            else if (node.Op >= Opcode.Branch)
            {
                Share(node.Condition);
                stages.Add(new Decision(node.Condition, node.Op == Opcode.Repeat, Cut(node.Body!)));
            }
            else
            {
                if (stages is not [.., Segment segment])
                {
                    Segments.Add(segment = new([]));
                    stages.Add(segment);
                }
                segment.Nodes.Add(node);
                TouchAll(node);
            }
        }
        return stages;
    }

    private void TouchAll(Node node)
    {
        Touch(node);
        Touch(node.Variable);
        foreach (var operand in node.Operands)
            Touch(operand);
        node.Body?.Nodes.ForEach(TouchAll);
    }

    // The segment that is being cut is always the last.
    private void Touch(Storable? item)
    {
        if (item is null or Node { IsConstant: true })
            return;
        if (item.FirstUser == 0)
            item.FirstUser = Segments.Count;
        else if (item.FirstUser != Segments.Count)
            Share(item);
    }

    private void Share(Storable item)
    {
        if (item.Slot < 0)
            item.Slot = Slots++;
    }

    private static void ListSlots(Segment segment, int number)
    {
        HashSet<int> reads = [], writes = [], overwritten = [];
        foreach (var node in Block.Flatten(segment.Nodes))
        {
            foreach (var operand in node.Operands)
            {
                if (operand.Slot >= 0 && operand.FirstUser != number)
                    reads.Add(operand.Slot);
            }
            if (node.Slot >= 0)
                writes.Add(node.Slot);
            if (node.Variable is not { Slot: >= 0 and var slot })
                continue;
            if (node.Op == Opcode.Write)
                writes.Add(slot);
            if (node.Op == Opcode.Write && node.Block!.IsDriven)
                overwritten.Add(slot);
            else if (!overwritten.Contains(slot))
                reads.Add(slot);
        }
        (segment.Reads, segment.Writes) = ([.. reads], [.. writes]);
    }
}
