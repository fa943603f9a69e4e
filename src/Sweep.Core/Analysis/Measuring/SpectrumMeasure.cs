using Sweep.Analysis.LongRun;
using Sweep.Analysis.Rows;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Analysis.Measuring;

internal static partial class Measures
{
    public static readonly Measure Spectrum = new SpectrumMeasure();
}

/// <summary>All the Lyapunov exponents, largest first.</summary>
internal sealed class SpectrumMeasure() : ExponentMeasure("spectrum", place: 6)
{
    // The kernel grows as the cube of the variables.
    private const int MostVariables = 24;

    public override int Vectors(Model model) => model.Variables.Count;

    public override IEnumerable<ColumnSpec> Columns(Model model) =>
        model.Variables.Select((_, i) => new ColumnSpec($"lyapunov_{i + 1}", ColumnType.Real));

    public override MeasureCost Cost(Model model) => new(Length: 1, Width: 1 + 2 * model.Variables.Count);

    public override IEnumerable<Objection> Objections(Model model, LongRunOptions options)
    {
        const string Fix = "Measure 'lyapunov', the largest exponent.";
        foreach (var objection in base.Objections(model, options))
            yield return objection;
        if (model.Kind == ModelKind.Dde)
            yield return new("measure", "A dde has endlessly many exponents, so it has no 'spectrum'.", Fix);
        else if (model.Variables.Count > MostVariables)
            yield return new("measure", $"'spectrum' takes up to {MostVariables} variables, not {model.Variables.Count}.", Fix);
    }

    public override Func<Readout> Attach(Driver driver)
    {
        var exponents = driver.Watch(() => new Exponents(driver));
        string[] names = [.. Columns(driver.Orbit.Dynamics.Model).Select(column => column.Name)];
        return () => new Descending(names, Readout.Outputs(driver.Orbit, exponents.Finish().Exponents));
    }

    // The order of the vectors is not always that of their exponents.
    private sealed class Descending(string[] columns, Port[] ports) : Readout(columns, ports)
    {
        public override void Fill(RowBlock rows, ReadOnlySpan<int> chosen, RunResults results)
        {
            var from = Array.ConvertAll(Ports, port => results[port]);
            var to = Array.ConvertAll(Columns, name => rows[name].Values);
            Span<double> sorted = stackalloc double[from.Length];
            for (var row = 0; row < chosen.Length; row++)
            {
                for (var i = 0; i < from.Length; i++)
                    sorted[i] = from[i][chosen[row]];
                sorted.Sort();
                for (var i = 0; i < from.Length; i++)
                    to[i][row] = sorted[^(i + 1)];
            }
        }
    }
}
