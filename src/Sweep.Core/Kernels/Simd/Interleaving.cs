using Sweep.Kernels.Recording;

namespace Sweep.Kernels.Simd;

/// <summary>Chooses how many vectors a segment keeps in flight: enough to hide latency, but not so many that they spill.</summary>
internal static class Interleaving
{
    public static int Choose(Segment segment, VectorIsa isa)
    {
        if (Environment.GetEnvironmentVariable("SWEEP_K") is { } forced)
            return int.Parse(forced);
        var loops = Block.Flatten(segment.Nodes).FindAll(node => node.Op is Opcode.For or Opcode.While);
        return loops.Count == 0 || Outline.Weight(segment.Nodes) > 900 ? 1 : 2;
    }
}
