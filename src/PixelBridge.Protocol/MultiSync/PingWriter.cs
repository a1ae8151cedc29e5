using System.Text.Unicode;
using static System.Buffers.Binary.BinaryPrimitives;

namespace PixelBridge.Protocol.MultiSync;

/// <summary>Writes MultiSync's ping, in version 3. FPP and xLights list a device by it.</summary>
internal static class PingWriter
{
    private const int Size = 301;
    private const int PingVersionAt = 7;
    private const int SystemTypeAt = 9;
    private const int MajorVersionAt = 10;
    private const int MinorVersionAt = 12;
    private const int ModeAt = 14;
    private const int AddressAt = 15;
    private const int HostAt = 19;
    private const int HostSize = 65;
    private const int VersionTextAt = 84;
    private const int VersionTextSize = 41;
    private const int ModelAt = 125;
    private const int ModelSize = 41;
    private const int RangesAt = 166;
    private const int RangesSize = 121;

    private const byte PingVersion = 3;
    private const byte RemoteMode = 8;

    /// <summary>
    /// A system type below 0x80 would claim that the box is an FPP, and other FPPs would then make their HTTP calls to it.
    /// </summary>
    private const byte OtherSystemType = 0xC0;

    /// <param name="address">The IPv4 address, with its first octet in the high byte. xLights ignores a ping without one.</param>
    /// <param name="channels">The show channels that are used. They count from 0, and the last is included.</param>
    public static byte[] Write(string host, string model, Version version, uint address, IEnumerable<(int First, int Last)> channels)
    {
        var ping = new byte[Size];
        MultiSyncPacket.Signature.CopyTo(ping);
        ping[MultiSyncPacket.TypeAt] = MultiSyncPacket.PingType;
        WriteUInt16LittleEndian(ping.AsSpan(MultiSyncPacket.LengthAt), Size - MultiSyncPacket.HeaderSize);
        ping[PingVersionAt] = PingVersion;
        ping[SystemTypeAt] = OtherSystemType;
        WriteUInt16BigEndian(ping.AsSpan(MajorVersionAt), (ushort)version.Major);
        WriteUInt16BigEndian(ping.AsSpan(MinorVersionAt), (ushort)version.Minor);
        ping[ModeAt] = RemoteMode;
        WriteUInt32BigEndian(ping.AsSpan(AddressAt), address);
        WriteText(host, ping.AsSpan(HostAt, HostSize));
        WriteText(version.ToString(), ping.AsSpan(VersionTextAt, VersionTextSize));
        WriteText(model, ping.AsSpan(ModelAt, ModelSize));
        WriteText(RangesText(channels), ping.AsSpan(RangesAt, RangesSize));
        return ping;
    }

    /// <summary>A long text is cut between two characters, and the field's last byte stays zero.</summary>
    private static void WriteText(string text, Span<byte> field) => Utf8.FromUtf16(text, field[..^1], out _, out _);

    /// <summary>
    /// xLights may make a sparse show file from these ranges, so the list must never be cut short.
    /// A list that does not fit its field becomes one range that covers them all.
    /// </summary>
    private static string RangesText(IEnumerable<(int First, int Last)> channels)
    {
        var joined = new List<ChannelRange>();
        foreach (var (first, last) in channels.Order())
        {
            if (joined.Count > 0 && first <= joined[^1].Last + 1)
            {
                joined[^1] = joined[^1] with { Last = Math.Max(joined[^1].Last, last) };
            }
            else
            {
                joined.Add(new ChannelRange(first, last));
            }
        }

        var text = string.Join(',', joined.Select(range => $"{range.First}-{range.Last}"));
        return text.Length < RangesSize ? text : $"{joined[0].First}-{joined[^1].Last}";
    }

    private sealed record ChannelRange(int First, int Last);
}
