namespace Sweep.Cli.Output;

/// <summary>Standard output, where a command's result goes.</summary>
internal static class Answer
{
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
}
