using static System.Buffers.Binary.BinaryPrimitives;

namespace PixelBridge.Protocol.MultiSync;

internal enum MultiSyncKind
{
    /// <summary>
    /// The packet is damaged, or does not concern a remote without sound. That covers media, commands, other devices' pings, and the
    /// notice that comes before a start.
    /// </summary>
    Ignored,

    /// <summary>The packet is a start or a sync. They mean the same, because a sync for a file that is not playing starts it.</summary>
    Position,
    Stop,
    Blank,
    Discover,
}

/// <summary>A packet of FPP's MultiSync. It carries names and times, and never pixels.</summary>
internal readonly ref struct MultiSyncPacket
{
    public const int Port = 32320;
    public const string Group = "239.70.80.80";
    public const int TypeAt = 4;
    public const int LengthAt = 5;
    public const int HeaderSize = 7;
    public const byte PingType = 4;

    private const byte SyncType = 1;
    private const byte BlankType = 3;

    private const int PingSubtypeAt = 8;
    private const byte DiscoverSubtype = 1;

    private const int ActionAt = 7;
    private const int FileTypeAt = 8;
    private const int FrameAt = 9;
    private const int SecondsAt = 13;
    private const int NameAt = 17;
    private const byte StartAction = 0;
    private const byte StopAction = 1;
    private const byte SyncAction = 2;
    private const byte SequenceFileType = 0;

    /// <summary>This is about three years. The limit keeps every sum of times in range.</summary>
    private const float MostSeconds = 1e8f;

    public static ReadOnlySpan<byte> Signature => "FPPD"u8;

    public MultiSyncKind Kind { get; private init; }

    /// <summary>The name is as it came, so it may hold any bytes.</summary>
    public ReadOnlySpan<byte> FileName { get; private init; }

    public uint Frame { get; private init; }

    public float Seconds { get; private init; }

    private static MultiSyncPacket Ignored => new() { Kind = MultiSyncKind.Ignored };

    public static MultiSyncPacket Read(ReadOnlySpan<byte> packet)
    {
        if (packet.Length < HeaderSize || !packet.StartsWith(Signature))
        {
            return Ignored;
        }

        if (ReadUInt16LittleEndian(packet[LengthAt..]) != packet.Length - HeaderSize)
        {
            return Ignored;
        }

        return packet[TypeAt] switch
        {
            SyncType when packet.Length > NameAt => ReadSync(packet),
            BlankType => new() { Kind = MultiSyncKind.Blank },
            PingType when IsDiscover(packet) => new() { Kind = MultiSyncKind.Discover },
            _ => Ignored,
        };
    }

    private static bool IsDiscover(ReadOnlySpan<byte> ping) => ping.Length > PingSubtypeAt && ping[PingSubtypeAt] == DiscoverSubtype;

    private static MultiSyncPacket ReadSync(ReadOnlySpan<byte> packet)
    {
        var name = ReadName(packet[NameAt..]);
        if (packet[FileTypeAt] != SequenceFileType || name.IsEmpty)
        {
            return Ignored;
        }

        var frame = ReadUInt32LittleEndian(packet[FrameAt..]);
        var seconds = ReadSingleLittleEndian(packet[SecondsAt..]);
        return packet[ActionAt] switch
        {
            StartAction or SyncAction when seconds is >= 0 and <= MostSeconds => new()
            {
                Kind = MultiSyncKind.Position,
                FileName = name,
                Frame = frame,
                Seconds = seconds,
            },
            StopAction => new()
            {
                Kind = MultiSyncKind.Stop,
                FileName = name,
                Frame = frame,
            },
            _ => Ignored,
        };
    }

    /// <summary>The name ends at its first zero, because xSchedule pads it with zeros.</summary>
    private static ReadOnlySpan<byte> ReadName(ReadOnlySpan<byte> field)
    {
        var end = field.IndexOf((byte)0);
        return end < 0 ? field : field[..end];
    }
}
