using Sweep.Kernels;
using static Sweep.Kernels.Control;
using static Sweep.Kernels.Lanes;

namespace Sweep.Analysis.LongRun;

/// <summary>Where the host finds what an <see cref="AttractorProbe"/> decided.</summary>
internal sealed class OutcomePorts(AttractorProbe probe, bool compared)
{
    public const int WordBits = 32;

    public Port Label { get; } = Output(probe.Label.Value);
    public Port Period { get; } = Output(probe.Period);
    public Port FollowedTo { get; } = Output(probe.FollowedTo);

    /// <inheritdoc cref="AttractorProbe.Wary"/>
    public Port Wary => probe.Wary;

    /// <summary>A bit for each survivor, 32 to a word.</summary>
    public Port[] Survivors { get; } =
        [.. probe.Survivors.Chunk(WordBits).Select(word =>
            Output(Sum(word.Select((survives, bit) => Select(survives, 1L << bit, 0)))))];
    public Port[] RestState { get; } = [.. probe.RestState.Value.Select(Output)];
    public Port[] Least { get; } = compared ? [.. probe.Bounds.Least.Value.Select(Output)] : [];
    public Port[] Greatest { get; } = compared ? [.. probe.Bounds.Greatest.Value.Select(Output)] : [];
    public Port[] Signature { get; } = compared ? [.. probe.Signature.Select(Output)] : [];

    public IEnumerable<Port> All => [Label, Period, FollowedTo, .. Survivors, .. RestState, .. Least, .. Greatest, .. Signature];

    /// <summary>Whether the word that holds a variable's bit has it set.</summary>
    public static bool HasBit(double word, int variable) => ((long)word >> (variable % WordBits) & 1) != 0;
}
