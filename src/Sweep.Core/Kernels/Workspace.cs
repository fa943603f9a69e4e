using Sweep.Kernels.Recording;

namespace Sweep.Kernels;

/// <summary>
/// An array in scratch memory for loops that every lane runs alike. It holds anything until it is written, lasts until the next
/// return to the driver, and a store to it also reaches the lanes that a condition has left out.
/// </summary>
internal sealed class Workspace
{
    private readonly int start = Recorder.Current.ScratchSize;

    public Workspace(int length)
    {
        Length = length;
        Recorder.Current.ScratchSize += length;
    }

    public Workspace(State values)
        : this(values.Count) => Store(0, values);

    public int Length { get; }

    public Real this[Uniform index]
    {
        get => new(Recorder.Current.Append(new(Opcode.LoadScratch, NodeType.Real, index.Node) { Value = start, Varying = true }));
        set => Recorder.Current.Append(
            new(Opcode.StoreScratch, NodeType.None, index.Node, value.Node) { Value = start, IsUnmasked = true });
    }

    public State ToState() => State.Of(Length, i => this[i]);

    public void Store(int first, State values)
    {
        for (var i = 0; i < values.Count; i++)
            this[first + i] = values[i];
    }

    /// <summary>Sets every item in one loop.</summary>
    public Workspace Fill(Func<Uniform, Real> item)
    {
        Control.For(0, Length, i => this[i] = item(i));
        return this;
    }
}
