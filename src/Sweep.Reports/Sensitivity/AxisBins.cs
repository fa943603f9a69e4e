using Sweep.Reports.Data;

namespace Sweep.Reports.Sensitivity;

/// <summary>Cuts an axis into bins that hold about as many points each, or into its own values where those are few.</summary>
internal sealed class AxisBins
{
    private readonly double[] starts;
    private readonly double end;

    public AxisBins(Spread spread, int most, bool everyValue)
    {
        AreValues = spread.IsListed && (everyValue || spread.Distinct.Length <= most);
        (starts, end) = (AreValues ? spread.Distinct : spread.Quantiles(most), spread.Greatest);
    }

    /// <summary>Whether each bin is one value, so that binning loses nothing.</summary>
    public bool AreValues { get; }

    public int Count => starts.Length;

    /// <summary>A value's bin, and its place from 0 to 1 in the pair of bins that a coarser fit joins.</summary>
    public (int Bin, double Place) Locate(double value)
    {
        var found = Array.BinarySearch(starts, value);
        var bin = found >= 0 ? found : Math.Max(~found - 1, 0);
        var pair = bin - bin % 2;
        var width = (pair + 2 < Count ? starts[pair + 2] : end) - starts[pair];
        return (bin, AreValues || width == 0 ? 0 : (value - starts[pair]) / width);
    }
}
