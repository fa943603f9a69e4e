using Sweep.Analysis.Rows;
using Sweep.Kernels;

namespace Sweep.Analysis.LongRun;

/// <summary>A kernel's outputs for all the runs of a block, which may take several batches.</summary>
internal sealed class RunResults(IEnumerable<Port> ports, Vocabulary vocabulary)
{
    private readonly Dictionary<Port, double[]> columns = ports.ToDictionary(port => port, _ => Array.Empty<double>());

    public Vocabulary Vocabulary => vocabulary;

    /// <summary>The word for the equilibrium at which each run came to rest, or NaN.</summary>
    public double[] Reached { get; private set; } = [];

    public double[] this[Port port] => columns[port];

    public void Reserve(int runs)
    {
        Reached = Reached.Length < runs ? new double[runs] : Reached;
        foreach (var (port, values) in columns)
            columns[port] = values.Length < runs ? new double[runs] : values;
    }

    public void Take(Batch batch, ReadOnlySpan<int> runs)
    {
        foreach (var (port, values) in columns)
        {
            var column = batch[port];
            for (var row = 0; row < runs.Length; row++)
                values[runs[row]] = column[row];
        }
    }
}
