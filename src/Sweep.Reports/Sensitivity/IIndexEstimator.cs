using Sweep.Analysis.Rows;

namespace Sweep.Reports.Sensitivity;

/// <summary>Estimates Sobol indices in one pass over the points, in memory that does not grow with them.</summary>
internal interface IIndexEstimator
{
    /// <summary>The axes whose values it reads.</summary>
    IEnumerable<string> Columns { get; }

    /// <summary>The independent rows that it has used, where they are a sample and not the whole population.</summary>
    long? Draws { get; }

    /// <summary>Takes a block's points, in order, with the quantity at each. It passes over a value that is not finite.</summary>
    void Add(RowBlock block, ReadOnlySpan<double> values);

    Indices Finish();
}
