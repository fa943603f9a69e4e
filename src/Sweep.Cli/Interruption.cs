using System.Runtime.InteropServices;
using Sweep.Cli.Output;

namespace Sweep.Cli;

/// <summary>Turns the signals that stop a job into a cancellation, and then into an exit code.</summary>
internal sealed class Interruption : IDisposable
{
    // Files are whole or absent whenever the process ends, so a thread that is slow to stop need not be waited for.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1.2);

    private readonly CancellationTokenSource source = new();
    private readonly List<PosixSignalRegistration> registrations = [];
    private readonly string farewell;
    private int code;

    private Interruption(string farewell)
    {
        this.farewell = farewell;
        registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop));
        registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop));
        if (OperatingSystem.IsWindows())
            return;
        var (user1, fileTooLarge) = ((PosixSignal)(OperatingSystem.IsLinux() ? 10 : 30), (PosixSignal)25);
        registrations.Add(PosixSignalRegistration.Create(user1, Stop));

        // The write then fails with an error that can be reported.
        registrations.Add(PosixSignalRegistration.Create(fileTooLarge, context => context.Cancel = true));
    }

    /// <summary>Gives the exit code of <paramref name="work"/>, or that of the signal that stopped it.</summary>
    public static int Allow(string farewell, Func<CancellationToken, int> work)
    {
        using var interruption = new Interruption(farewell);
        try
        {
            return work(interruption.source.Token);
        }
        catch (OperationCanceledException) when (interruption.source.IsCancellationRequested)
        {
            Log.Line(farewell);
            return interruption.code;
        }
    }

    // The source is left alone, since a signal's handler may be about to use it.
    public void Dispose() => registrations.ForEach(registration => registration.Dispose());

    private void Stop(PosixSignalContext context)
    {
        context.Cancel = true;
        var signalled = context.Signal == PosixSignal.SIGINT ? ExitCode.Interrupted : ExitCode.Terminated;
        if (Interlocked.CompareExchange(ref code, signalled, 0) != 0)
            return;
        new Thread(Abandon) { IsBackground = true }.Start();
        source.Cancel();
    }

    private void Abandon()
    {
        Thread.Sleep(Grace);
        Log.Line(Log.IsTerminal ? "\e[?25h\n" + farewell : farewell);
        Environment.Exit(code);
    }
}
