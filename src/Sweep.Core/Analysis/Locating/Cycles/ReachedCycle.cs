namespace Sweep.Analysis.Locating.Cycles;

/// <summary>A cycle that the long run has reached, with what stays fixed while it is continued.</summary>
/// <param name="State">A point of it. Under forcing, that at the phase <see cref="ReturnKernel.Phase"/>.</param>
/// <param name="Period">Its period.</param>
/// <param name="Turns">The steps of a map or the periods of a forcing that it takes, or NaN where its period is free.</param>
/// <param name="Units">The size of each variable, in which distances are measured.</param>
/// <param name="Presences">Whether each variable takes part in it.</param>
/// <param name="Run">The run that reached it, whose start gives the conserved totals.</param>
internal sealed record ReachedCycle(double[] State, double Period, double Turns, double[] Units, Presence[] Presences, long Run)
{
    public bool IsFree => double.IsNaN(Turns);
}

/// <summary>A dead species may still invade. One that is absent may not, and nor can a clock be perturbed.</summary>
internal enum Presence { Living, Dead, Absent }
