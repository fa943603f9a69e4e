using System.Globalization;

namespace Sweep.Pipeline;

internal static class Cores
{
    // Slurm's two, then PBS Pro's and Torque's.
    private static readonly string[] Allocations = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "PBS_NUM_PPN"];

    /// <summary>The cores that this process may use. Schedulers often grant some without confining a job to them.</summary>
    public static int Allowed()
    {
        foreach (var name in Allocations)
        {
            if (int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out var cores) && cores > 0)
                return Math.Min(cores, Environment.ProcessorCount);
        }
        return Environment.ProcessorCount;
    }
}
