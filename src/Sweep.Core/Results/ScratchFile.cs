using Microsoft.Win32.SafeHandles;

namespace Sweep.Results;

/// <summary>Bytes that any threads set aside on the disk, to read back later. The file exists only once it is needed.</summary>
internal sealed class ScratchFile(Func<string> name) : IDisposable
{
    private const int CopyBytes = 1 << 20;

    private readonly Lock gate = new();
    private SafeFileHandle? handle;
    private long length;

    public (long Start, int Length) Add(ReadOnlySpan<byte> bytes)
    {
        long start;
        lock (gate)
        {
            handle ??= File.OpenHandle(
                name(), FileMode.CreateNew, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete,
                FileOptions.DeleteOnClose);
            (start, length) = (length, length + bytes.Length);
        }
        try
        {
            RandomAccess.Write(handle, bytes, start);
        }
        catch (ArgumentOutOfRangeException error)
        {
            throw new IOException("A scratch file would pass the limit on the size of a file", error);
        }
        return (start, bytes.Length);
    }

    public void Read((long Start, int Length) range, Action<ReadOnlySpan<byte>> take)
    {
        var buffer = System.Buffers.ArrayPool<byte>.Shared.Rent(CopyBytes);
        for (int done = 0, count; done < range.Length; done += count)
        {
            count = RandomAccess.Read(handle!, buffer.AsSpan(0, Math.Min(CopyBytes, range.Length - done)), range.Start + done);
            take(count > 0 ? buffer.AsSpan(0, count) : throw new IOException("A scratch file was cut short"));
        }
        System.Buffers.ArrayPool<byte>.Shared.Return(buffer);
    }

    public void Dispose() => handle?.Dispose();
}
