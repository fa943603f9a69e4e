using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using Sweep.Studies.Tables;
using Sweep.Yaml;

namespace Sweep.Reading.Tables;

/// <summary>
/// Opens a table's file, unpacked if it is gzipped. The readers pass over a file more than once, so it can seek.
/// </summary>
internal static class Gzip
{
    public static FileStream Open(string path, SourcePosition mention)
    {
        var file = TextFile.Open(path);
        if (file.CanSeek && (file.ReadByte(), file.ReadByte(), file.Seek(0, SeekOrigin.Begin)) is not (0x1F, 0x8B, _))
            return file;
        using (file)
        {
            if (!file.CanSeek)
                throw new InputException(new InputError(mention, "A table must be a file, not a pipe.", "Save it first."));
            var copy = new FileStream(Spool.CreateFile(), FileAccess.ReadWrite, bufferSize: 0);
            if (Unpack(file, copy))
                return copy;
            copy.Dispose();
            throw new InputException(new InputError(mention, $"The gzip file '{path}' is damaged or cut short.",
                "Copy it again."));
        }
    }

    private static bool Unpack(FileStream packed, FileStream copy)
    {
        try
        {
            using var unpacked = new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
            unpacked.CopyTo(copy);
        }
        catch (InvalidDataException)
        {
            return false;
        }
        return packed.Length >= 18 && EndsAsStated(packed, copy);
    }

    // .NET takes the end of a cut file for the end of its data. A whole one ends with its last member's CRC and length.
    private static bool EndsAsStated(FileStream packed, FileStream copy)
    {
        Span<byte> trailer = stackalloc byte[8];
        packed.Seek(-trailer.Length, SeekOrigin.End);
        packed.ReadExactly(trailer);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(trailer[4..]);
        var whole = (uint)copy.Length == length;
        if (!whole && length < copy.Length)
        {
            var crc = new Crc32();
            copy.Seek(-length, SeekOrigin.End);
            crc.Append(copy);
            whole = crc.GetCurrentHashAsUInt32() == BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        }
        copy.Position = 0;
        return whole;
    }
}
