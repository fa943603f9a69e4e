using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Sweep.Tests.Support;

internal sealed record Outcome(int Code, string Output, string Error)
{
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    /// <summary>Fails, showing all that the process printed, unless it exited with this code.</summary>
    public Outcome Expect(int code)
    {
        Assert.True(Code == code, $"Exit code {Code}, not {code}.\n{Output}\n{Error}");
        Assert.DoesNotContain("   at ", Error);
        return this;
    }
}

/// <summary>The real <c>sweep</c> program, or a tool beside it, as a child process.</summary>
internal sealed class SweepProcess : IDisposable
{
    public static readonly string Program =
        Path.Join(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "sweep.exe" : "sweep");
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly Task<string> output, error;

    /// <summary>Starts <paramref name="command"/>, whose first word is the program.</summary>
    public SweepProcess(string directory, IReadOnlyList<string> command, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["DOTNET_ROOT"] = Path.GetFullPath(Path.Join(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        process = Process.Start(start);
        (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    /// <summary>The checkout that the tests were built from.</summary>
    public static string Repository
    {
        get
        {
            var directory = AppContext.BaseDirectory;
            while (!File.Exists(Path.Join(directory, "Sweep.sln")))
                directory = Path.GetDirectoryName(directory)
                    ?? throw new InvalidOperationException("No Sweep.sln is above the tests.");
            return directory;
        }
    }

    public bool HasExited => process.HasExited;

    /// <summary>Runs <c>sweep</c> in a folder, to its end.</summary>
    public static Outcome Run(string directory, params string[] arguments) => RunTool(directory, [Program, .. arguments]);

    public static Outcome RunTool(
        string directory, IReadOnlyList<string> command, params (string Name, string Value)[] environment)
    {
        using var running = new SweepProcess(directory, command, environment);
        return running.Wait();
    }

    public static bool IsOnPath(string tool) =>
        Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            .Any(directory => File.Exists(Path.Join(directory, tool)));

    public static void WaitUntil(Func<bool> condition, int pauseMilliseconds = 5)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(pauseMilliseconds))
            Assert.True(clock.Elapsed < Patience, "The awaited condition never came.");
    }

    public Outcome Wait()
    {
        Assert.True(process.WaitForExit(Patience), "The process did not end.");
        return new(process.ExitCode, output.Result, error.Result);
    }

    /// <summary>Sends a signal by its name, such as TERM.</summary>
    public void Signal(string name) => RunTool(".", ["sh", "-c", $"kill -{name} {process.Id}"]).Expect(0);

    /// <summary>Kills the process if it still runs, with no chance to tidy up.</summary>
    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
