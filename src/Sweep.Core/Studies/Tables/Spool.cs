using Microsoft.Win32.SafeHandles;

namespace Sweep.Studies.Tables;

/// <summary>
/// Blocks of bytes, written once and then read in any order by any thread. The first few megabytes stay in memory, and the
/// rest go to a temporary file that vanishes with the process.
/// </summary>
internal sealed class Spool
{
    private const int MostHeld = 8 << 20;

    private readonly List<(byte[]? Held, long Offset, int Length)> blocks = [];
    private SafeFileHandle? file;
    private long length;

    /// <summary>Gives the block's number.</summary>
    public int Add(ReadOnlySpan<byte> bytes)
    {
        var held = length + bytes.Length <= MostHeld;
        try
        {
            if (!held)
                RandomAccess.Write(file ??= CreateFile(), bytes, length);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            throw Failure(e);
        }
        blocks.Add((held ? bytes.ToArray() : null, length, bytes.Length));
        length += bytes.Length;
        return blocks.Count - 1;
    }

    public void Read(int block, int start, Span<byte> bytes)
    {
        var (held, offset, _) = blocks[block];
        if (held is not null)
        {
            held.AsSpan(start, bytes.Length).CopyTo(bytes);
            return;
        }
        try
        {
            for (int done = 0, read; done < bytes.Length; done += read)
            {
                if ((read = RandomAccess.Read(file!, bytes[done..], offset + start + done)) == 0)
                    throw new EndOfStreamException();
            }
        }
        catch (IOException e)
        {
            throw Failure(e);
        }
    }

    private static MachineException Failure(Exception cause) => new(
        $"Cannot keep a working copy of the table in {Path.GetTempPath()}: {cause.Message} Point TMPDIR at a folder with room.",
            cause);

    /// <summary>A temporary file, which is gone once it is closed.</summary>
    public static SafeFileHandle CreateFile()
    {
        var (path, windows) = (Path.GetTempFileName(), OperatingSystem.IsWindows());
        var handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None,
            windows ? FileOptions.DeleteOnClose : FileOptions.None);
        // Unlinked at once, so that not even a kill leaves it behind.
        if (!windows)
            File.Delete(path);
        return handle;
    }
}
