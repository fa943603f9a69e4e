using Sweep.Studies;

namespace Sweep.Analysis.LongRun;

internal enum Attractor { Extinct, FixedPoint, Cycle, Quasiperiodic, Chaotic, Diverged, Unresolved }

internal static class Attractors
{
    /// <summary>In the order of <see cref="Attractor"/>.</summary>
    public static readonly string[] Labels = ResultLabels.Attractors;
}
