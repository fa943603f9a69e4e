using Sweep.Kernels.Recording;

namespace Sweep.Kernels;

/// <summary>A <see cref="Real"/> that loops and conditions can change.</summary>
internal sealed class Var
{
    public Var(Real initial) => Value = initial;

    public Variable Variable { get; } = Recorder.Current.Declare(NodeType.Real);

    public Real Value
    {
        get => new(Recorder.Current.Read(Variable));
        set => Recorder.Current.Write(Variable, value.Node);
    }

    /// <summary>Takes <paramref name="value"/> where the condition holds: an <c>If</c> without the jump.</summary>
    public void SetWhere(Mask condition, Real value) => Value = Lanes.Select(condition, value, Value);
}

/// <summary>A <see cref="Mask"/> that loops and conditions can change.</summary>
internal sealed class Flag
{
    public Flag(Mask initial) => Value = initial;

    public Variable Variable { get; } = Recorder.Current.Declare(NodeType.Mask);

    public Mask Value
    {
        get => new(Recorder.Current.Read(Variable));
        set => Recorder.Current.Write(Variable, value.Node);
    }
}

/// <summary>A <see cref="State"/> that loops and conditions can change.</summary>
internal sealed class StateVar(State initial)
{
    private readonly Var[] items = [.. initial.Select(item => new Var(item))];

    public Var this[int i] => items[i];

    public State Value
    {
        get => new(items.Select(item => item.Value));
        set
        {
            for (var i = 0; i < items.Length; i++)
                items[i].Value = value[i];
        }
    }

    public void SetWhere(Mask condition, State value) => Value = State.Select(condition, value, Value);
}
