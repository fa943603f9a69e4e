namespace Sweep.Cli;

internal static class ExitCode
{
    public const int Done = 0, CheckFailed = 1, BadInput = 2, MachineFailed = 3, Interrupted = 130, Terminated = 143;
}
