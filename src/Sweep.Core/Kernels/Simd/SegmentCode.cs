using System.Diagnostics;

namespace Sweep.Kernels.Simd;

internal sealed record CompiledSegment(TileCode Code, int Lanes, long ScratchBytes, (double[] Memory, nint Start) Constants);

/// <summary>A segment's machine code, compiled when a row first reaches it.</summary>
/// <param name="wide">The interleaved form.</param>
/// <param name="narrow">The form with one vector, for the last few rows of a loop.</param>
/// <param name="weight">The segment's size.</param>
/// <param name="next">The segment after it in the kernel.</param>
/// <param name="machine">What runs it until compiling is worth the wait, or null to compile at once.</param>
internal sealed class SegmentCode(
    Lazy<CompiledSegment> wide, Lazy<CompiledSegment> narrow, int weight, SegmentCode? next, Lazy<BytecodeMachine>? machine)
{
    // About what compiling a form costs.
    private static readonly long Patience = Stopwatch.Frequency / 30;

    // About what compiling costs for each unit of weight.
    private const double SecondsToCompile = 1e-5;

    private long wasted, interpreted;
    private int claimed;

    public CompiledSegment Wide
    {
        get
        {
            if (!wide.IsValueCreated && !Claim())
                CompileAhead();
            return wide.Value;
        }
    }

    /// <summary>Null until the lanes that the wide form has left empty have cost as much as compiling would.</summary>
    public CompiledSegment? Narrow => wasted > Patience ? narrow.Value : null;

    /// <summary>Null once interpreting has taken as long as compiling would, unless another thread is still doing that.</summary>
    public BytecodeMachine? Machine
    {
        get
        {
            if (machine is not null && interpreted > SecondsToCompile * weight * Stopwatch.Frequency + Patience && Claim())
                _ = wide.Value;
            return wide.IsValueCreated ? null : machine?.Value;
        }
    }

    private SegmentCode? Next => next;
    private int Weight => weight;

    public void Waste(long ticks) => Interlocked.Add(ref wasted, ticks);

    public void NoteInterpreted(long ticks) => Interlocked.Add(ref interpreted, ticks);

    /// <summary>Compiles it now, unless another thread has begun to or it is to be interpreted first.</summary>
    public void Prepare()
    {
        if (machine is null && Claim())
            _ = wide.Value;
    }

    private bool Claim() => Interlocked.Exchange(ref claimed, 1) == 0;

    // Another thread is compiling this one. What follows is likely to be wanted next, and is worth as long a wait.
    private void CompileAhead()
    {
        for (var later = next; later is not null && !wide.IsValueCreated; later = later.Next)
        {
            if (later.Weight <= 2 * weight + 200)
                later.Prepare();
        }
    }
}
