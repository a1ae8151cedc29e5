using PixelBridge.Protocol.Packets;
using static System.Buffers.Binary.BinaryPrimitives;

namespace PixelBridge.Protocol.ArtNet;

/// <summary>Reads Art-Net 4 packets. Only minimum lengths are checked, as the specification asks.</summary>
internal static class ArtNetReader
{
    public const int Port = 6454;
    public const int Version = 14;
    public const int DmxHeaderSize = 18;

    private const int ShortestPollOrSync = 14;
    private const int TargetedPollSize = 18;
    private const int AddressSize = 107;
    private const byte ReplyOnChangeFlag = 0x02;
    private const byte TargetedFlag = 0x20;

    /// <summary>A sender that does not number its packets sends this as their sequence.</summary>
    private const byte Unnumbered = 0;

    public static ReadOnlySpan<byte> Identifier => "Art-Net\0"u8;

    /// <summary>Finds the packet's kind. When this returns <see cref="Drop.None"/>, the matching Read method cannot fail.</summary>
    public static Drop Identify(ReadOnlySpan<byte> packet, out OpCode opCode)
    {
        opCode = default;
        if (packet.Length < ArtNetLayout.HeaderSize)
        {
            return Drop.TooShort;
        }

        if (!packet.StartsWith(Identifier))
        {
            return Drop.WrongIdentifier;
        }

        opCode = (OpCode)ReadUInt16LittleEndian(packet[ArtNetLayout.OpCode..]);
        return opCode switch
        {
            OpCode.Dmx => CheckDmx(packet),
            OpCode.Poll or OpCode.Sync => CheckSizeAndVersion(packet, ShortestPollOrSync),
            OpCode.Address => CheckSizeAndVersion(packet, AddressSize),
            OpCode.Nzs => Drop.OtherStartCode,
            _ => Drop.OtherKind,
        };
    }

    public static DmxPacket ReadDmx(ReadOnlySpan<byte> packet, HostAddress from)
    {
        var sequence = packet[ArtNetLayout.DmxSequence];
        return new DmxPacket
        {
            Source = new SourceId(Transport.ArtNet, from.Bits, packet[ArtNetLayout.DmxPhysical]),
            Universe = new Universe(ReadUInt16LittleEndian(packet[ArtNetLayout.DmxUniverse..]) & Universe.LastArtNet),
            Sequence = sequence == Unnumbered ? null : sequence,
            Slots = packet.Slice(DmxHeaderSize, SlotCount(packet)),
        };
    }

    public static ArtPoll ReadPoll(ReadOnlySpan<byte> packet)
    {
        // Polls come in every length from 14 bytes up. The bytes that a short one lacks read as zero.
        Span<byte> padded = stackalloc byte[TargetedPollSize];
        packet[..Math.Min(packet.Length, padded.Length)].CopyTo(padded);

        var flags = padded[ArtNetLayout.PollFlags];
        var replyOnChange = (flags & ReplyOnChangeFlag) != 0;
        if ((flags & TargetedFlag) == 0)
        {
            return ArtPoll.Everything with { ReplyOnChange = replyOnChange };
        }

        var bottom = ReadUInt16BigEndian(padded[ArtNetLayout.PollTargetBottom..]);
        var top = ReadUInt16BigEndian(padded[ArtNetLayout.PollTargetTop..]);
        return new ArtPoll(bottom, top, replyOnChange);
    }

    public static ArtAddress ReadAddress(ReadOnlySpan<byte> packet)
    {
        // BindIndex was once a filler byte, so old tools send 0 when they mean the first page.
        var bindIndex = Math.Max(1, (int)packet[ArtNetLayout.AddressBindIndex]);
        return new ArtAddress(
            bindIndex,
            packet[ArtNetLayout.AddressCommand],
            packet[ArtNetLayout.AddressNetSwitch],
            packet[ArtNetLayout.AddressSubSwitch],
            ReadUInt32LittleEndian(packet[ArtNetLayout.AddressSwOut..])
        );
    }

    private static Drop CheckSizeAndVersion(ReadOnlySpan<byte> packet, int shortest)
    {
        if (packet.Length < shortest)
        {
            return Drop.TooShort;
        }

        return ReadUInt16BigEndian(packet[ArtNetLayout.Version..]) < Version ? Drop.WrongVersion : Drop.None;
    }

    private static Drop CheckDmx(ReadOnlySpan<byte> packet)
    {
        var drop = CheckSizeAndVersion(packet, DmxHeaderSize + 1);
        if (drop != Drop.None)
        {
            return drop;
        }

        // A packet with no levels is dropped, because it would black out its universe.
        return SlotCount(packet) == 0 ? Drop.BadLength : Drop.None;
    }

    /// <summary>Real senders state odd lengths, lengths above 512, and lengths above what they have sent.</summary>
    private static int SlotCount(ReadOnlySpan<byte> packet)
    {
        int stated = ReadUInt16BigEndian(packet[ArtNetLayout.DmxLength..]);
        var present = Math.Min(packet.Length - DmxHeaderSize, Universe.Slots);
        return Math.Min(stated, present);
    }
}
