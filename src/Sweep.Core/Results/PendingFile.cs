using Microsoft.Win32.SafeHandles;

namespace Sweep.Results;

/// <summary>A file that is written aside and then renamed into place, so that it is whole or absent.</summary>
internal sealed class PendingFile : IDisposable
{
    private readonly string aside, target;
    private readonly SafeFileHandle handle;
    private bool committed;

    public PendingFile(string aside, string target)
    {
        (this.aside, this.target) = (aside, target);
        handle = File.OpenHandle(aside, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
    }

    public long Length { get; private set; }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            RandomAccess.Write(handle, bytes, Length);
        }
        catch (ArgumentOutOfRangeException error)
        {
            throw new IOException($"'{target}' would pass the limit on the size of a file", error);
        }
        Length += bytes.Length;
    }

    /// <summary>A <paramref name="durable"/> file is on the disk before it has its name, so a power cut cannot tear it.</summary>
    public void Commit(bool durable)
    {
        if (durable)
            RandomAccess.FlushToDisk(handle);
        handle.Dispose();
        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        File.Move(aside, target, overwrite: true);
        committed = true;
    }

    public void Dispose()
    {
        handle.Dispose();
        try
        {
            if (!committed)
                File.Delete(aside);
        }
        catch (Exception error) when (RunFolder.IsDiskFailure(error))
        {
            // The failure that led here is the one to report, and a later run clears what is left.
        }
    }
}
