namespace Sweep.Analysis.Rows;

/// <summary>A sweep's analyses, compiled for one device. This is all that the pipeline knows of the numerics.</summary>
internal interface IAnalysis : IDisposable
{
    /// <summary>The most points that an evaluator takes at once. It depends on the device, and changes no row.</summary>
    int BlockPoints { get; }

    /// <summary>What looks between the points. It shares this one's kernels, and is disposed of with it.</summary>
    IAnalysis Locating => throw new NotSupportedException();

    /// <summary>An evaluator holds buffers, and serves one thread at a time.</summary>
    IPointEvaluator CreateEvaluator();

    /// <summary>One that may share the work of a block with other threads.</summary>
    IPointEvaluator CreateEvaluator(Crew crew) => CreateEvaluator();
}

/// <summary>Turns parameter values into rows. It knows nothing of where the points come from.</summary>
internal interface IPointEvaluator : IDisposable
{
    /// <summary>Replaces the contents of <paramref name="result"/>. It notices a cancellation within milliseconds.</summary>
    void Evaluate(PointBatch points, BlockResult result, CancellationToken cancellation);
}
