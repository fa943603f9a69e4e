namespace Sweep;

/// <summary>The machine failed: a disk, a device or the scheduler. Finished parts are kept.</summary>
public sealed class MachineException : Exception
{
    internal MachineException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
