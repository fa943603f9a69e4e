using Microsoft.Win32.SafeHandles;

namespace Sweep.Cli.Output;

/// <summary>Standard output, where a command's result goes.</summary>
internal static class Answer
{
    private const int BrokenPipe = 32;

    public static void Write(string text)
    {
        try
        {
            Console.Out.Write(text);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new MachineException(
                $"The work is done, but standard output cannot be written: {error.GetBaseException().Message}.");
        }
    }

    /// <summary>For a result of any length. It ends early if the reader does, as <c>head</c> will.</summary>
    public static void Stream(Action<Stream> write)
    {
        try
        {
            using var output = Open();
            write(output);
        }
        catch (IOException error) when (error.HResult == BrokenPipe)
        {
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new MachineException($"Standard output cannot be written: {error.GetBaseException().Message}.");
        }
    }

    // The console's own stream hides a broken pipe, and a file stream would not share a file's position with the shell.
    private static Stream Open()
    {
        if (OperatingSystem.IsWindows())
            return Console.OpenStandardOutput();
        var direct = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        if (!direct.CanSeek)
            return direct;
        direct.Dispose();
        return Console.OpenStandardOutput();
    }
}
