using System.Runtime.CompilerServices;
using Sweep.Analysis.Rows;
using Sweep.Kernels;

namespace Sweep.Analysis.LongRun;

/// <summary>The inputs that choose the draws of each run of a model with noise.</summary>
internal sealed class NoisePorts(bool common)
{
    private readonly (Real Value, Port Port) replicate = Control.Input(), stream = Control.Input();

    /// <inheritdoc cref="Point.Replicate"/>
    public Real Replicate => replicate.Value;

    /// <inheritdoc cref="Point.Stream"/>
    public Real Stream => stream.Value;

    /// <summary>Each row takes a point of the block and one of its replicates, or the first where none is given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Batch batch, PointBatch points, ReadOnlySpan<int> sources, ReadOnlySpan<int> replicates)
    {
        Span<double> runs = batch[replicate.Port], streams = batch[stream.Port];
        for (var row = 0; row < sources.Length; row++)
        {
            runs[row] = replicates.IsEmpty ? 0 : replicates[row];
            streams[row] = common ? 0 : points.Indices[sources[row]] + 1;
        }
    }
}
