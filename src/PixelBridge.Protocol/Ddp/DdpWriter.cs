using System.Buffers.Binary;

namespace PixelBridge.Protocol.Ddp;

/// <summary>Writes DDP data for the test sender.</summary>
internal static class DdpWriter
{
    /// <summary>A block of this size holds 480 RGB pixels, and fits in one Ethernet frame.</summary>
    public const int MostData = 1440;

    private const byte RgbOf8Bits = 0x0B;
    private const byte DefaultOutput = 1;

    /// <param name="sequence">A number from 1 to 15.</param>
    /// <returns>The packet's length.</returns>
    public static int Write(Span<byte> packet, int offset, byte sequence, bool push, ReadOnlySpan<byte> data)
    {
        packet[DdpPacket.FlagsAt] = (byte)(DdpPacket.Version1 | (push ? DdpPacket.PushFlag : 0));
        packet[DdpPacket.SequenceAt] = sequence;
        packet[DdpPacket.DataTypeAt] = RgbOf8Bits;
        packet[DdpPacket.IdAt] = DefaultOutput;
        BinaryPrimitives.WriteInt32BigEndian(packet[DdpPacket.OffsetAt..], offset);
        BinaryPrimitives.WriteUInt16BigEndian(packet[DdpPacket.LengthAt..], (ushort)data.Length);
        data.CopyTo(packet[DdpPacket.HeaderSize..]);
        return DdpPacket.HeaderSize + data.Length;
    }
}
