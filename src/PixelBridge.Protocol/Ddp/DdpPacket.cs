using System.Buffers.Binary;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Ddp;

/// <summary>
/// A DDP packet, read in place. Its data type is ignored, because senders disagree on it and the config gives the layout.
/// Its sequence number is ignored too, because senders number their blocks in too many different ways.
/// </summary>
internal readonly ref struct DdpPacket
{
    public const int Port = 4048;
    public const int HeaderSize = 10;
    public const byte ConfigId = 250;
    public const byte StatusId = 251;
    public const byte Version1 = 0x40;
    public const byte PushFlag = 0x01;

    // These are the offsets of the header's fields.
    public const int FlagsAt = 0;
    public const int SequenceAt = 1;
    public const int DataTypeAt = 2;
    public const int IdAt = 3;
    public const int OffsetAt = 4;
    public const int LengthAt = 8;

    private const int TimecodeSize = 4;
    private const byte VersionBits = 0xC0;
    private const byte ControlId = 246;
    private const byte DmxId = 254;
    private const byte TimecodeFlag = 0x10;
    private const byte StorageFlag = 0x08;
    private const byte ReplyFlag = 0x04;
    private const byte QueryFlag = 0x02;

    public byte Id { get; private init; }

    public bool Query { get; private init; }

    public bool Push { get; private init; }

    public uint Offset { get; private init; }

    public ReadOnlySpan<byte> Data { get; private init; }

    public DdpRange Range => new(Offset, Data.Length);

    /// <summary>Gives the part of the block that falls in a mapped range.</summary>
    /// <param name="inside">The overlap of the block and that range.</param>
    public DmxPacket PartFor(SourceId source, DdpRange inside, DdpRange mapped) =>
        new()
        {
            Source = source,
            Universe = default,
            Offset = (int)(inside.Offset - mapped.Offset),
            Slots = Data.Slice((int)(inside.Offset - Offset), inside.Length),
            Push = Push,
        };

    public static Drop Read(ReadOnlySpan<byte> packet, out DdpPacket read)
    {
        read = default;
        if (packet.Length < HeaderSize)
        {
            return Drop.TooShort;
        }

        var flags = packet[FlagsAt];
        var id = packet[IdAt];
        if ((flags & VersionBits) != Version1)
        {
            return Drop.WrongVersion;
        }

        if ((flags & (ReplyFlag | StorageFlag)) != 0)
        {
            return Drop.OtherKind;
        }

        if ((flags & QueryFlag) != 0)
        {
            read = new DdpPacket { Id = id, Query = true };
            return Drop.None;
        }

        // These four IDs carry JSON or DMX. Real senders address pixels by any other ID, even the reserved 0.
        if (id is ControlId or ConfigId or StatusId or DmxId)
        {
            return Drop.OtherKind;
        }

        var start = (flags & TimecodeFlag) != 0 ? HeaderSize + TimecodeSize : HeaderSize;
        var length = BinaryPrimitives.ReadUInt16BigEndian(packet[LengthAt..]);
        if (packet.Length < start + length)
        {
            return Drop.BadLength;
        }

        read = new DdpPacket
        {
            Id = id,
            Push = (flags & PushFlag) != 0,
            Offset = BinaryPrimitives.ReadUInt32BigEndian(packet[OffsetAt..]),
            Data = packet.Slice(start, length),
        };
        return Drop.None;
    }

    /// <summary>Makes the answer to a query.</summary>
    public static byte[] Reply(byte id, ReadOnlySpan<byte> json)
    {
        // xLights reads the JSON as a C string, so a zero byte follows it. The stated length leaves that byte out.
        var terminatorSize = json.IsEmpty ? 0 : 1;
        var packet = new byte[HeaderSize + json.Length + terminatorSize];
        packet[FlagsAt] = Version1 | ReplyFlag | PushFlag;
        packet[IdAt] = id;
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(LengthAt), (ushort)json.Length);
        json.CopyTo(packet.AsSpan(HeaderSize));
        return packet;
    }
}
