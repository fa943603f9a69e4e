using Sweep.Kernels.Recording;

namespace Sweep.Kernels;

/// <summary>
/// Records that a row keeps for the whole kernel, each lane choosing its own. An access moves one lane at a time, so it
/// costs about ten arithmetic operations. A record holds anything until it is written.
/// </summary>
internal sealed class Table
{
    private readonly int start;

    public Table(int capacity, int fields)
    {
        (Capacity, Fields, start) = (capacity, fields, Recorder.Current.TableSize);
        Recorder.Current.TableSize += capacity * fields;
    }

    public int Capacity { get; }
    public int Fields { get; }

    /// <summary>The record is clamped, NaN included, because a lane that is left out still reads.</summary>
    public TableRecord this[Real record]
    {
        get
        {
            var index = Lanes.Min(Lanes.Max(record, 0), Capacity - 1) * Fields + start;
            return new(Recorder.Current.Append(new(Opcode.Address, NodeType.Address, index.Node) { Varying = true }));
        }
    }

    /// <summary>The first records of a row of a batch that has run, end to end.</summary>
    public ReadOnlySpan<double> Read(Batch batch, int row, int records) => batch.TableMemory(row, start, records * Fields);

    /// <summary>Constants that every lane shares, as a function of their index.</summary>
    public static Func<Uniform, Real> OfConstants(IEnumerable<double> values)
    {
        var first = Recorder.Current.Constants.Count;
        Recorder.Current.Constants.AddRange(values);
        return index => Real.Of(Opcode.Lookup, (index + first).Node);
    }

    /// <summary>
    /// Constants at an index that may differ between lanes. It is rounded down and clamped, and NaN reads the first. A kernel
    /// holds one copy of each array.
    /// </summary>
    public static Func<Real, Real> Gather(double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfZero(values.Length);
        return index =>
        {
            var inRange = Lanes.Floor(Lanes.Min(Lanes.Max(index, 0), values.Length - 1));
            return Real.Of(Opcode.Gather, (inRange + Recorder.Current.Place(values)).Node);
        };
    }

    /// <summary>Whole numbers that every lane shares, to serve as indices. A kernel holds one copy of each array.</summary>
    public static Func<Uniform, Uniform> OfIndices(int[] values)
    {
        var recorder = Recorder.Current;
        var first = recorder.Place(values);
        return index => new(recorder.Pure(Opcode.Lookup, NodeType.Uniform, (index + first).Node));
    }
}

internal sealed class TableRecord(Node address)
{
    public Real this[int field] =>
        new(Recorder.Current.Append(new(Opcode.LoadTable, NodeType.Real, address) { Value = field, Varying = true }));

    public State Load(int first, int count)
    {
        var record = this;
        return State.Of(count, i => record[first + i]);
    }

    public void Store(int first, params IEnumerable<Real> values)
    {
        foreach (var value in values)
            Recorder.Current.Append(new(Opcode.StoreTable, NodeType.None, address, value.Node) { Value = first++ });
    }
}
