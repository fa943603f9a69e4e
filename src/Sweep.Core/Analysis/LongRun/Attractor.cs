using Sweep.Analysis.Rows;

namespace Sweep.Analysis.LongRun;

/// <summary>In the order of <see cref="ResultLabels.Attractors"/>.</summary>
internal enum Attractor { Extinct, FixedPoint, Cycle, Quasiperiodic, Chaotic, Diverged, Unresolved }
