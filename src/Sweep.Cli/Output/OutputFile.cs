using Sweep.Expressions;
using Sweep.Results;

namespace Sweep.Cli.Output;

/// <summary>A file that the user asked for. It appears whole, so a failure leaves any earlier one as it was.</summary>
internal static class OutputFile
{
    /// <summary>Refuses, before any work is done, a path that cannot be such a file.</summary>
    public static string Check(string path, string flag, params string[] extensions)
    {
        if (path is "" || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new InputException(new InputError(new(flag, 0, 0), $"'{path}' is not the name of a file."));
        if (extensions.Length > 0 && !extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
            throw new InputException(new InputError(new(flag, 0, 0), $"'{path}' must end in {string.Join(" or ", extensions)}."));
        return path;
    }

    /// <summary>A file in the current folder that is named for a study.</summary>
    public static string For(string name, string extension) =>
        string.Join('-', name.Split(Path.GetInvalidFileNameChars())) + extension;

    public static void Write(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    public static void Write(string path, Action<Stream> write)
    {
        void Fill(string file)
        {
            using var stream = new FileStream(file, FileMode.Create, FileAccess.Write);
            write(stream);
        }

        var draft = $"{path}.{Environment.ProcessId}.tmp";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);

            // A link or a device, such as /dev/stdout, must be written through and not replaced.
            if (new FileInfo(path) is { Exists: true } old && (old.LinkTarget is not null || old.Length == 0))
            {
                Fill(path);
                return;
            }
            Fill(draft);
            File.Move(draft, path, overwrite: true);
        }
        catch (Exception error) when (RunFolder.IsDiskFailure(error))
        {
            throw new MachineException($"{path}: Cannot write this file. {error.Message.Replace(draft, path)}", error);
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }
}
