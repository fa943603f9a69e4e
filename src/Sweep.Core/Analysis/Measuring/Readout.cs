using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Analysis.Solvers;
using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Measuring;

/// <summary>Where the host finds a measure's results, and how they become columns: by default, a port for each.</summary>
internal class Readout(string[] columns, Port[] ports)
{
    public Port[] Ports => ports;

    protected string[] Columns => columns;

    /// <summary>Outputs that are null where the orbit failed.</summary>
    public static Port[] Outputs(Orbit orbit, IEnumerable<Real> values) =>
        [.. values.Select(value => Output(Select(orbit.Alive, value, double.NaN)))];

    /// <summary>Fills a row from each of the chosen runs.</summary>
    public virtual void Fill(RowBlock rows, ReadOnlySpan<int> chosen, RunResults results)
    {
        for (var i = 0; i < columns.Length; i++)
            Gather(results[ports[i]], chosen, rows[columns[i]]);
    }

    protected static void Gather(double[] from, ReadOnlySpan<int> chosen, RowColumn column)
    {
        var values = column.Values;
        for (var row = 0; row < chosen.Length; row++)
            values[row] = from[chosen[row]];
    }
}
