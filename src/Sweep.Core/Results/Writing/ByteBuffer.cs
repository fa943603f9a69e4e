using System.Runtime.InteropServices;

namespace Sweep.Results.Writing;

/// <summary>A growing run of bytes whose tail can be written in place. Numbers are little-endian, as Parquet wants.</summary>
internal sealed class ByteBuffer
{
    private byte[] bytes = [];

    public int Length { get; set; }
    public int Capacity => bytes.Length;
    public Span<byte> Written => bytes.AsSpan(0, Length);

    /// <summary>Room for at least <paramref name="count"/> more bytes. The caller adds what it uses to the length.</summary>
    public Span<byte> Tail(int count)
    {
        if (bytes.Length - Length < count)
        {
            var larger = GC.AllocateUninitializedArray<byte>(Math.Max(checked(Length + count), bytes.Length / 2 * 3 + 256));
            Written.CopyTo(larger);
            bytes = larger;
        }
        return bytes.AsSpan(Length);
    }

    public void Add(ReadOnlySpan<byte> source)
    {
        source.CopyTo(Tail(source.Length));
        Length += source.Length;
    }

    public void AddByte(int value)
    {
        Tail(1)[0] = (byte)value;
        Length++;
    }

    public void AddInt32(int value) => Add(MemoryMarshal.AsBytes(new ReadOnlySpan<int>(in value)));

    public void AddVarint(ulong value)
    {
        for (; value >= 0x80; value >>= 7)
            AddByte((byte)value | 0x80);
        AddByte((byte)value);
    }
}
