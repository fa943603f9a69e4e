namespace Sweep.Cli.Output;

/// <summary>Standard error, where progress and errors go.</summary>
internal static class Log
{
    public static bool IsTerminal => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static void Line(string text)
    {
        try
        {
            Console.Error.WriteLine(text);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A log that is closed or on a full disk must neither stop a run nor change its exit code.
        }
    }
}
