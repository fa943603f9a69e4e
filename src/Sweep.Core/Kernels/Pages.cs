using System.Runtime.InteropServices;

namespace Sweep.Kernels;

/// <summary>Hands the memory of a large buffer back to the system, while the buffer itself stays for its next use.</summary>
internal static unsafe partial class Pages
{
    /// <summary>A smaller buffer is not worth the page faults of filling it again.</summary>
    public const long LargeBytes = 32 << 20;
    private const int DontNeed = 4;

    /// <summary>The values mean nothing afterwards. Only Linux takes the memory.</summary>
    public static void Discard(ReadOnlySpan<double> values)
    {
        if (!OperatingSystem.IsLinux())
            return;
        fixed (double* start = values)
        {
            var mask = (nuint)Environment.SystemPageSize - 1;
            var (first, end) = (((nuint)start + mask) & ~mask, (nuint)(start + values.Length) & ~mask);
            if (end > first)
                _ = Advise(first, end - first, DontNeed);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint start, nuint length, int advice);
}
