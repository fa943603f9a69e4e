using Sweep.Kernels;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.Linear;

/// <summary>What <see cref="ScaledLu"/> does, for a large Jacobian. The step may have only half of a double's digits.</summary>
internal static class SparseNewton
{
    /// <summary>Solves for a residual, given the values of the Jacobian's entries and each variable's size.</summary>
    public static State Step(Sparsity sparsity, State slopes, State sizes, State residual)
    {
        var (jacobian, pattern) = sparsity;
        var byRow = jacobian.Entries.Select((entry, k) => new SparseEntry(entry.Row, entry.Column, slopes[k]))
            .ToLookup(entry => entry.Row);
        List<Real> units = [.. sizes.Select(size => Max(Abs(size), ScaledLu.LeastUnit))];
        for (var hub = jacobian.Size; hub < jacobian.Order; hub++)
        {
            var terms = byRow[hub].Where(entry => entry.Column < hub).Select(entry => Abs(entry.Value) * units[entry.Column]);
            units.Add(Max(Greatest(terms), Tiny));
        }
        var rowScale = State.Of(jacobian.Order, i => Normaliser(byRow[i].Select(entry => entry.Value * units[entry.Column])));
        var byColumn = byRow.SelectMany(row => row)
            .Select(entry => entry with { Value = entry.Value * units[entry.Column] * rowScale[entry.Row] })
            .ToLookup(entry => entry.Column);
        var columnScale = State.Of(jacobian.Order, j => Normaliser(byColumn[j].Select(entry => entry.Value)));
        var scaled = byColumn.SelectMany(column => column)
            .Select(entry => entry with { Value = entry.Value * columnScale[entry.Column] });
        var step = new SparseLu(pattern, scaled, equilibrated: true).Solve(residual * rowScale);
        return State.Of(jacobian.Size, j => step[j] * Min(columnScale[j] * units[j], double.MaxValue));
    }

    private static Real Normaliser(IEnumerable<Real> values) => ScaledLu.Normaliser(Greatest(values.Select(Abs)));
}
