using PixelBridge.Protocol.Packets;
using static System.Buffers.Binary.BinaryPrimitives;

namespace PixelBridge.Protocol.Sacn;

/// <summary>Writes E1.31 data packets for the test sender.</summary>
internal static class SacnWriter
{
    /// <summary>Each layer begins with its length, under these flags.</summary>
    private const int LayerFlags = 0x7000;

    /// <returns>The packet's length.</returns>
    public static int Write(Span<byte> buffer, in DmxPacket data)
    {
        var packet = buffer[..(SacnReader.DataHeaderSize + data.Slots.Length)];
        packet.Clear();
        SacnReader.Preamble.CopyTo(packet);

        WriteLayerLength(packet[SacnLayout.RootLayer..]);
        WriteUInt32BigEndian(packet[SacnLayout.RootVector..], SacnLayout.RootIsData);
        WriteUInt128BigEndian(packet[SacnLayout.Cid..], data.Source.Key);

        WriteLayerLength(packet[SacnLayout.FramingLayer..]);
        WriteUInt32BigEndian(packet[SacnLayout.FramingVector..], SacnLayout.FramingIsData);

        // The name's last byte stays NUL.
        var nameLength = Math.Min(data.Name.Length, SacnLayout.NameSize - 1);
        data.Name[..nameLength].CopyTo(packet[SacnLayout.Name..]);
        packet[SacnLayout.Priority] = data.Priority ?? SacnReader.DefaultPriority;
        packet[SacnLayout.Sequence] = data.Sequence ?? 0;
        packet[SacnLayout.Options] = data.Terminated ? SacnLayout.TerminatedOption : (byte)0;
        WriteUInt16BigEndian(packet[SacnLayout.Universe..], (ushort)data.Universe.Number);

        var dmpLayer = packet[SacnLayout.DmpLayer..];
        WriteLayerLength(dmpLayer);
        dmpLayer[SacnLayout.DmpVector] = SacnLayout.DmpSetProperty;
        dmpLayer[SacnLayout.DmpAddressType] = SacnLayout.DmpUsualAddressType;
        WriteUInt16BigEndian(dmpLayer[SacnLayout.DmpAddressIncrement..], 1);

        // The count of values includes the start code.
        WriteUInt16BigEndian(packet[SacnLayout.ValueCount..], (ushort)(data.Slots.Length + 1));
        data.Slots.CopyTo(packet[SacnReader.DataHeaderSize..]);
        return packet.Length;
    }

    private static void WriteLayerLength(Span<byte> layer) => WriteUInt16BigEndian(layer, (ushort)(LayerFlags | layer.Length));
}
