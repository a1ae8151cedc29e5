using System.Buffers.Binary;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sacn;

/// <summary>Reads ANSI E1.31 packets, and also the draft format that some consoles shipped with.</summary>
internal static class SacnReader
{
    public const int Port = 5568;
    public const int DataHeaderSize = 126;
    public const byte DefaultPriority = 100;
    public const byte HighestPriority = 200;

    private const int DraftHeaderSize = 90;
    private const int SyncSize = 49;

    /// <summary>Every packet begins with the preamble's size, the postamble's size and the ACN packet identifier.</summary>
    public static ReadOnlySpan<byte> Preamble => "\0\u0010\0\0ASC-E1.17\0\0\0"u8;

    /// <summary>
    /// Finds the packet's kind. When this returns <see cref="Drop.None"/>, the matching Read method cannot fail.
    /// The lengths of the three layers are not checked, because the standard has no rule to discard a packet for them.
    /// </summary>
    public static Drop Identify(ReadOnlySpan<byte> packet, out SacnKind kind)
    {
        kind = default;
        if (packet.Length < SyncSize)
        {
            return Drop.TooShort;
        }

        if (!packet.StartsWith(Preamble))
        {
            return Drop.WrongIdentifier;
        }

        var rootVector = UInt32At(packet, SacnLayout.RootVector);
        var framingVector = UInt32At(packet, SacnLayout.FramingVector);
        switch (rootVector, framingVector)
        {
            case (SacnLayout.RootIsData, SacnLayout.FramingIsData):
                kind = SacnKind.Data;
                return CheckData(packet);
            case (SacnLayout.RootIsDraftData, SacnLayout.FramingIsData):
                kind = SacnKind.DraftData;
                return CheckDraftData(packet);
            case (SacnLayout.RootIsExtended, SacnLayout.FramingIsSync):
                kind = SacnKind.Sync;
                return UniverseAt(packet, SacnLayout.SyncPacketAddress).IsSacn ? Drop.None : Drop.BadUniverse;
            case (SacnLayout.RootIsExtended, SacnLayout.FramingIsDiscovery):
                return Drop.OtherKind;
            default:
                return Drop.WrongVector;
        }
    }

    public static DmxPacket ReadData(ReadOnlySpan<byte> packet)
    {
        var options = packet[SacnLayout.Options];
        var syncAddress = UniverseAt(packet, SacnLayout.SyncAddress);

        // The count of values includes the start code.
        var slotCount = UInt16At(packet, SacnLayout.ValueCount) - 1;
        return new DmxPacket
        {
            Source = Cid(packet),
            Name = packet.Slice(SacnLayout.Name, SacnLayout.NameSize),
            Priority = packet[SacnLayout.Priority],
            SyncAddress = (ushort)(syncAddress.IsSacn ? syncAddress.Number : 0),
            Sequence = packet[SacnLayout.Sequence],
            Preview = (options & SacnLayout.PreviewOption) != 0,
            Terminated = (options & SacnLayout.TerminatedOption) != 0,
            ForceSync = (options & SacnLayout.ForceSyncOption) != 0,
            Universe = UniverseAt(packet, SacnLayout.Universe),
            StartCode = packet[SacnLayout.StartCode],
            Slots = Slots(packet[DataHeaderSize..], slotCount),
        };
    }

    public static DmxPacket ReadDraftData(ReadOnlySpan<byte> packet)
    {
        var priority = packet[SacnLayout.DraftPriority];
        return new DmxPacket
        {
            Source = Cid(packet),
            Name = packet.Slice(SacnLayout.Name, SacnLayout.DraftNameSize),
            Priority = priority == 0 ? DefaultPriority : priority,
            Sequence = packet[SacnLayout.DraftSequence],
            Universe = UniverseAt(packet, SacnLayout.DraftUniverse),
            StartCode = packet[SacnLayout.DraftStartCode],
            Slots = Slots(packet[DraftHeaderSize..], UInt16At(packet, SacnLayout.DraftSlotCount)),
        };
    }

    public static SacnSync ReadSync(ReadOnlySpan<byte> packet) =>
        new(Cid(packet), UInt16At(packet, SacnLayout.SyncPacketAddress), packet[SacnLayout.SyncPacketSequence]);

    private static Drop CheckData(ReadOnlySpan<byte> packet)
    {
        if (packet.Length < DataHeaderSize)
        {
            return Drop.TooShort;
        }

        if (UInt16At(packet, SacnLayout.FirstAddress) != 0)
        {
            return Drop.WrongAddressing;
        }

        if (UInt16At(packet, SacnLayout.ValueCount) == 0)
        {
            return Drop.BadLength;
        }

        var universe = UniverseAt(packet, SacnLayout.Universe);
        return CheckFieldsOfBothFormats(packet[SacnLayout.DmpLayer..], universe, packet[SacnLayout.Priority]);
    }

    private static Drop CheckDraftData(ReadOnlySpan<byte> packet)
    {
        if (packet.Length < DraftHeaderSize)
        {
            return Drop.TooShort;
        }

        var universe = UniverseAt(packet, SacnLayout.DraftUniverse);
        return CheckFieldsOfBothFormats(packet[SacnLayout.DraftDmpLayer..], universe, packet[SacnLayout.DraftPriority]);
    }

    private static Drop CheckFieldsOfBothFormats(ReadOnlySpan<byte> dmpLayer, Universe universe, byte priority)
    {
        if (dmpLayer[SacnLayout.DmpVector] != SacnLayout.DmpSetProperty)
        {
            return Drop.WrongVector;
        }

        var addressIncrement = UInt16At(dmpLayer, SacnLayout.DmpAddressIncrement);
        if (dmpLayer[SacnLayout.DmpAddressType] != SacnLayout.DmpUsualAddressType || addressIncrement != 1)
        {
            return Drop.WrongAddressing;
        }

        if (!universe.IsSacn)
        {
            return Drop.BadUniverse;
        }

        return priority > HighestPriority ? Drop.BadPriority : Drop.None;
    }

    private static ReadOnlySpan<byte> Slots(ReadOnlySpan<byte> afterHeader, int statedCount)
    {
        var present = Math.Min(afterHeader.Length, Universe.Slots);
        return afterHeader[..Math.Min(statedCount, present)];
    }

    private static SourceId Cid(ReadOnlySpan<byte> packet) =>
        new(Transport.Sacn, BinaryPrimitives.ReadUInt128BigEndian(packet[SacnLayout.Cid..]));

    private static Universe UniverseAt(ReadOnlySpan<byte> packet, int offset) => new(UInt16At(packet, offset));

    private static ushort UInt16At(ReadOnlySpan<byte> packet, int offset) => BinaryPrimitives.ReadUInt16BigEndian(packet[offset..]);

    private static uint UInt32At(ReadOnlySpan<byte> packet, int offset) => BinaryPrimitives.ReadUInt32BigEndian(packet[offset..]);
}
