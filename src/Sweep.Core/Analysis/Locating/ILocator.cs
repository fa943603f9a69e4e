using Sweep.Analysis.Rows;

namespace Sweep.Analysis.Locating;

/// <summary>
/// One kind of boundary, for one model on one device. It holds what the threads share, such as <see cref="Loaded{T}"/> kernels.
/// Each kind is registered by a line in <see cref="LocateAnalysis.Methods"/>.
/// </summary>
internal interface ILocateMethod : IDisposable
{
    ILocator CreateLocator(Probe probe);
}

/// <summary>Finds what is crossed between neighbouring points. It holds buffers, and serves one thread at a time.</summary>
internal interface ILocator : IDisposable
{
    /// <summary>
    /// Adds a row for each crossing, in any order of pairs. A pair's rows must depend on that pair alone, and not on the others
    /// of the batch.
    /// </summary>
    void Locate(PairBatch pairs, Crossings found, CancellationToken cancellation);
}
