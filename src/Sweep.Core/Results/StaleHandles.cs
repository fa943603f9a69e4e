namespace Sweep.Results;

/// <summary>On NFS, reading a file fails if another machine replaces it meanwhile. Opening it again finds the new one.</summary>
internal static class StaleHandles
{
    private const int MostTries = 8;
    private static readonly int ErrorNumber = OperatingSystem.IsLinux() ? 116 : 70;

    /// <summary>.NET has no exception for ESTALE, and gives the system's own number.</summary>
    public static bool IsStale(Exception error) => error is IOException && error.HResult == ErrorNumber;

    /// <summary><paramref name="read"/> must open what it reads.</summary>
    public static T Retry<T>(Func<T> read)
    {
        for (var tries = 1; ; tries++)
        {
            try
            {
                return read();
            }
            catch (IOException error) when (IsStale(error) && tries < MostTries)
            {
                Thread.Sleep(1 << tries);
            }
        }
    }
}
