using System.Buffers.Binary;
using System.Net;

namespace PixelBridge.Protocol.Packets;

/// <summary>
/// An IP address as a value, because an <see cref="IPAddress"/> would be allocated for each packet.
/// An IPv4 address is held in its IPv6-mapped form.
/// </summary>
internal readonly record struct HostAddress(UInt128 Bits)
{
    private const ulong MappedPrefix = 0xFFFF_0000_0000;
    private const int V4Size = 4;
    private const int V6Size = 16;

    public bool IsV4 => Bits >> 32 == MappedPrefix >> 32;

    /// <summary>The IPv4 address, with its first octet in the high byte.</summary>
    public uint V4 => (uint)Bits;

    public static HostAddress FromV4(uint address) => new(MappedPrefix | address);

    /// <summary>Takes 4 or 16 bytes in network order.</summary>
    public static HostAddress FromBytes(ReadOnlySpan<byte> bytes) =>
        bytes.Length == V4Size ? FromV4(BinaryPrimitives.ReadUInt32BigEndian(bytes)) : new(BinaryPrimitives.ReadUInt128BigEndian(bytes));

    public override string ToString()
    {
        Span<byte> bytes = stackalloc byte[V6Size];
        BinaryPrimitives.WriteUInt128BigEndian(bytes, Bits);
        return new IPAddress(IsV4 ? bytes[^V4Size..] : bytes).ToString();
    }
}
