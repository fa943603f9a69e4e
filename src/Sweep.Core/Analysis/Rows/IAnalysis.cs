namespace Sweep.Analysis.Rows;

/// <summary>A sweep's analyses, compiled for one device. This is all that the pipeline knows of the numerics.</summary>
internal interface IAnalysis : IDisposable
{
    /// <summary>The most points that a worker takes at once. It depends on the device, and changes no row.</summary>
    int BlockPoints { get; }

    /// <summary>A worker holds buffers, and serves one thread at a time.</summary>
    IAnalysisWorker CreateWorker();
}

internal interface IAnalysisWorker : IDisposable
{
    /// <summary>Replaces the contents of <paramref name="result"/>. It notices a cancellation within milliseconds.</summary>
    void Compute(long first, int count, BlockResult result, CancellationToken cancellation);
}
