using Sweep.Kernels.Recording;

namespace Sweep.Kernels;

/// <summary>
/// Control flow, written as if for one point. Inside a body only the lanes that entered it change their variables and
/// memory, so no lane can affect another.
/// </summary>
/// <remarks>
/// <see cref="If"/>, <see cref="While"/> and <see cref="For"/> are compiled, and a vector waits for its slowest lane.
/// <see cref="Branch"/> and <see cref="Repeat"/> mean the same as the first two, but return to the driver, which packs the
/// rows that remain into full vectors, can be cancelled, and compiles a body only once some row needs it.
/// </remarks>
internal static class Control
{
    /// <summary>A value that the host provides for each row.</summary>
    public static (Real Value, Port Port) Input()
    {
        var variable = Recorder.Current.Declare(NodeType.Real, isInput: true);
        Recorder.Current.Ports.Add(variable);
        return (new(Recorder.Current.Read(variable)), new(variable));
    }

    public static Port Output(Real value)
    {
        var output = new Var(value);
        Recorder.Current.Ports.Add(output.Variable);
        return new(output.Variable);
    }

    public static void If(Mask condition, Action body) => Decide(Opcode.If, NodeType.Mask, condition, body);

    /// <summary>
    /// An <see cref="If"/> that almost no lane enters. The code round it may then be compiled as if it were not there, and be
    /// done again, more slowly, when a lane does.
    /// </summary>
    public static void Rarely(Mask condition, Action body) => Decide(Opcode.If, NodeType.Mask, condition, body, rare: true);

    public static void Branch(Mask condition, Action body) => Decide(Opcode.Branch, NodeType.None, condition, body);

    public static void While(Func<Mask> condition, Action body) => Loop(Opcode.While, NodeType.Mask, condition, body);

    public static void Repeat(Func<Mask> condition, Action body) => Loop(Opcode.Repeat, NodeType.None, condition, body);

    /// <summary>Counts from <paramref name="start"/> up to but not including <paramref name="end"/>.</summary>
    public static void For(Uniform start, Uniform end, Action<Uniform> body)
    {
        var loop = new Node(Opcode.For, NodeType.Uniform, start.Node, end.Node) { Varying = true };
        Recorder.Current.Nest(loop, () => body(new(loop)));
    }

    /// <summary>Has the host compute some values for each row. It belongs in a <see cref="Branch"/> that few rows take.</summary>
    public static Real[] OnHost(IEnumerable<Real> inputs, int outputs, HostFunction function)
    {
        var recorder = Recorder.Current;
        var call = new HostCall(function, [.. inputs.Select(input => new Var(input).Variable)],
            [.. Enumerable.Range(0, outputs).Select(_ => recorder.Declare(NodeType.Real))]);
        var node = new Node(Opcode.Host, NodeType.None) { Call = call };
        recorder.Nest(node, () => Array.ForEach(call.Outputs, output => output.Writes.Add(node)));
        return Array.ConvertAll(call.Outputs, output => new Real(recorder.Read(output)));
    }

    private static void Decide(Opcode op, NodeType type, Mask condition, Action body, bool rare = false)
    {
        if (condition.Node.Is(1))
            body();
        else if (!condition.Node.Is(0))
            Recorder.Current.Nest(new(op, type, condition.Node) { IsRare = rare }, body);
    }

    private static void Loop(Opcode op, NodeType type, Func<Mask> condition, Action body)
    {
        var going = new Flag(condition());
        if (going.Value.Node.Is(0))
            return;
        Recorder.Current.Nest(new(op, type) { Variable = going.Variable }, () =>
        {
            body();
            going.Value = condition();
        });
    }
}
