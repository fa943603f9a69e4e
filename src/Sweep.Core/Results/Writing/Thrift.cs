using System.Text;

namespace Sweep.Results.Writing;

/// <summary>Writes one struct in Thrift's compact protocol, which Parquet uses for its page headers and footer.</summary>
internal struct Thrift(ByteBuffer output)
{
    public const int Int32Type = 5, Int64Type = 6, BinaryType = 8, ListType = 9, StructType = 12;
    private int lastField;

    public void Int32(int field, int value) => Header(field, Int32Type).Element(value);
    public void Int64(int field, long value) => Header(field, Int64Type).Element(value);
    public void Binary(int field, ReadOnlySpan<byte> value) => Header(field, BinaryType).Element(value);
    public void Text(int field, string value) => Binary(field, Encoding.UTF8.GetBytes(value));
    public Thrift Struct(int field) => Header(field, StructType);

    /// <summary>Begins a list. Its elements follow: numbers and bytes by <c>Element</c>, structs by a writer each.</summary>
    public void List(int field, int elementType, int count)
    {
        Header(field, ListType);
        output.AddByte(Math.Min(count, 15) << 4 | elementType);
        if (count >= 15)
            output.AddVarint((ulong)count);
    }

    public readonly void Element(long value) => output.AddVarint((ulong)(value << 1 ^ value >> 63));

    public readonly void Element(ReadOnlySpan<byte> value)
    {
        output.AddVarint((ulong)value.Length);
        output.Add(value);
    }

    public readonly void End() => output.AddByte(0);

    // Fields come in ascending order and under 16 apart, so the short form always serves.
    private Thrift Header(int field, int type)
    {
        output.AddByte(field - lastField << 4 | type);
        lastField = field;
        return new(output);
    }
}
