using System.Globalization;
using System.Text.Unicode;
using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Merging;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;
using static System.Buffers.Binary.BinaryPrimitives;

namespace PixelBridge.Protocol.Discovery;

/// <summary>Writes one page of the node as an ArtPollReply. Consoles poll all through a show, so this allocates nothing.</summary>
/// <param name="isFailing">This tells whether an output on the universe is not reaching its pixels.</param>
internal sealed class ArtPollReplyWriter(ArtNetNode node, Func<Universe, bool> isFailing)
{
    public const int Size = 239;

    private const int PortNameSize = 18;
    private const int LongNameSize = 64;
    private const int MacSize = 6;

    /// <summary>The node report holds a count of replies in four digits, which begin at this place in its text.</summary>
    private const int ReplyCountInReport = 7;
    private const int ReplyCountDigits = 4;
    private const int ReplyCountLimit = 10_000;

    private const int IndicatorsShift = 6;
    private const int FailsafeShift = 6;
    private const byte AddressesAreSetByNetworkOrWeb = 0x20;
    private const byte HasWebPage = 0x01;
    private const byte Has15BitPortAddresses = 0x08;
    private const byte PortOutputsDmx512 = 0x80;
    private const byte PortHasNoRdmAndFollowsInput = 0xB0;
    private const byte PortIsSending = 0x80;
    private const byte PortIsMerging = 0x08;
    private const byte PortMergesLtp = 0x02;
    private const byte PortShowsSacn = 0x01;

    private int _replyCount;

    private static ReadOnlySpan<byte> LongNamePrefix => "PixelBridge "u8;

    /// <returns>False when the poll does not ask for this page.</returns>
    public bool Write(
        Span<byte> reply,
        int pageIndex,
        ArtPoll poll,
        NodeIdentity identity,
        HostAddress address,
        ReadOnlySpan<byte> mac,
        TimeSpan now
    )
    {
        // The receiving thread may replace the pages at any moment, so they are read once.
        var pages = node.Pages;
        if (pageIndex >= pages.Length || !IsAskedFor(pages[pageIndex], poll))
        {
            return false;
        }

        reply[..Size].Clear();
        ArtNetReader.Identifier.CopyTo(reply);
        WriteUInt16LittleEndian(reply[ArtNetLayout.OpCode..], (ushort)OpCode.PollReply);
        WriteAddresses(reply, address, mac);
        WriteIdentity(reply, identity);
        reply[Offset.Status1] = (byte)(((int)node.Indicators(now) << IndicatorsShift) | AddressesAreSetByNetworkOrWeb);
        reply[Offset.BindIndex] = (byte)(pageIndex + 1);
        var hasFailingPort = WritePorts(reply, pages[pageIndex]);
        WriteNodeReport(reply[Offset.NodeReport..], hasFailingPort);
        return true;
    }

    /// <summary>A page with no ports answers only a poll that is for everything.</summary>
    private static bool IsAskedFor(NodePort[] page, ArtPoll poll)
    {
        foreach (var port in page)
        {
            if (poll.Asks(port.Plan.Universe))
            {
                return true;
            }
        }

        return page.Length == 0 && poll.AsksForEverything;
    }

    private static void WriteAddresses(Span<byte> reply, HostAddress address, ReadOnlySpan<byte> mac)
    {
        WriteUInt32BigEndian(reply[Offset.IpAddress..], address.V4);
        WriteUInt16LittleEndian(reply[Offset.UdpPort..], ArtNetReader.Port);
        mac[..Math.Min(mac.Length, MacSize)].CopyTo(reply[Offset.Mac..]);
        WriteUInt32BigEndian(reply[Offset.BindIp..], address.V4);
    }

    private static void WriteIdentity(Span<byte> reply, NodeIdentity identity)
    {
        reply[Offset.Firmware] = (byte)identity.Firmware.Major;
        reply[Offset.Firmware + 1] = (byte)identity.Firmware.Minor;
        WriteUInt16BigEndian(reply[Offset.Oem..], identity.Oem);
        WriteUInt16LittleEndian(reply[Offset.Esta..], identity.Esta);
        reply[Offset.Status2] = (byte)(Has15BitPortAddresses | (identity.HasWebPage ? HasWebPage : 0));

        WriteText(identity.Name, reply.Slice(Offset.PortName, PortNameSize));
        var longName = reply.Slice(Offset.LongName, LongNameSize);
        LongNamePrefix.CopyTo(longName);
        WriteText(identity.Name, longName[LongNamePrefix.Length..]);
    }

    /// <summary>A long text is cut between two characters, and the field's last byte stays NUL.</summary>
    private static void WriteText(string text, Span<byte> field) => Utf8.FromUtf16(text, field[..^1], out _, out _);

    private static byte GoodOutputBits(UniverseFeed feed, bool hasFailed)
    {
        byte bits = 0;
        if (feed.HasWinner && !hasFailed)
        {
            bits |= PortIsSending;
        }

        if (feed.IsMerging)
        {
            bits |= PortIsMerging;
        }

        if (feed.Mode == MergeMode.Ltp)
        {
            bits |= PortMergesLtp;
        }

        if (feed.HasStream(stream => stream.Wins && stream.Id.Transport == Transport.Sacn))
        {
            bits |= PortShowsSacn;
        }

        return bits;
    }

    /// <returns>Whether one of the ports is failing.</returns>
    private bool WritePorts(Span<byte> reply, NodePort[] page)
    {
        reply[Offset.PortCount] = (byte)page.Length;
        int slowestRate = ushort.MaxValue;
        var hasFailingPort = false;
        for (var index = 0; index < page.Length; index++)
        {
            var port = page[index];
            var hasFailed = isFailing(port.Plan.Universe);
            if (hasFailed)
            {
                hasFailingPort = true;
            }

            var address = PortAddress.Of(port.Plan.Universe);
            reply[Offset.SwOut + index] = address.UniverseInSubNet;
            reply[Offset.PortTypes + index] = PortOutputsDmx512;
            reply[Offset.GoodOutputA + index] = GoodOutputBits(port.FirstFeed, hasFailed);
            reply[Offset.GoodOutputB + index] = PortHasNoRdmAndFollowsInput;

            // The reply has each of these fields only once for the whole page.
            slowestRate = Math.Min(slowestRate, port.Plan.TopFrameRate);
            reply[Offset.NetSwitch] = address.Net;
            reply[Offset.SubSwitch] = address.SubNet;
            reply[Offset.Status3] = (byte)((int)port.Plan.Failsafe << FailsafeShift);
            WriteUInt16BigEndian(reply[Offset.RefreshRate..], (ushort)slowestRate);
        }

        return hasFailingPort;
    }

    private void WriteNodeReport(Span<byte> report, bool hasFailingPort)
    {
        var text = hasFailingPort ? "#0002 [0000] An output has failed. Run: pixelbridge status"u8 : "#0001 [0000] Running"u8;
        text.CopyTo(report);
        _replyCount = (_replyCount + 1) % ReplyCountLimit;
        _replyCount.TryFormat(report.Slice(ReplyCountInReport, ReplyCountDigits), out _, "D4", CultureInfo.InvariantCulture);
    }

    /// <summary>The offsets of ArtPollReply's fields.</summary>
    private static class Offset
    {
        public const int IpAddress = 10;
        public const int UdpPort = 14;
        public const int Firmware = 16;
        public const int NetSwitch = 18;
        public const int SubSwitch = 19;
        public const int Oem = 20;
        public const int Status1 = 23;
        public const int Esta = 24;
        public const int PortName = 26;
        public const int LongName = 44;
        public const int NodeReport = 108;
        public const int PortCount = 173;
        public const int PortTypes = 174;
        public const int GoodOutputA = 182;
        public const int SwOut = 190;
        public const int Mac = 201;
        public const int BindIp = 207;
        public const int BindIndex = 211;
        public const int Status2 = 212;
        public const int GoodOutputB = 213;
        public const int Status3 = 217;
        public const int RefreshRate = 226;
    }
}
