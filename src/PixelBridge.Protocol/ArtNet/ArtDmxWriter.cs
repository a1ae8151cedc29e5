using PixelBridge.Protocol.Packets;
using static System.Buffers.Binary.BinaryPrimitives;

namespace PixelBridge.Protocol.ArtNet;

/// <summary>Writes ArtDmx for the test sender.</summary>
internal static class ArtDmxWriter
{
    /// <returns>The packet's length.</returns>
    public static int Write(Span<byte> packet, Universe universe, byte sequence, ReadOnlySpan<byte> levels)
    {
        // The specification requires an even number of levels.
        var length = levels.Length + (levels.Length % 2);
        packet[..(ArtNetReader.DmxHeaderSize + length)].Clear();
        ArtNetReader.Identifier.CopyTo(packet);
        WriteUInt16LittleEndian(packet[ArtNetLayout.OpCode..], (ushort)OpCode.Dmx);
        WriteUInt16BigEndian(packet[ArtNetLayout.Version..], ArtNetReader.Version);
        packet[ArtNetLayout.DmxSequence] = sequence;
        WriteUInt16LittleEndian(packet[ArtNetLayout.DmxUniverse..], (ushort)universe.Number);
        WriteUInt16BigEndian(packet[ArtNetLayout.DmxLength..], (ushort)length);
        levels.CopyTo(packet[ArtNetReader.DmxHeaderSize..]);
        return ArtNetReader.DmxHeaderSize + length;
    }
}
