using System.Buffers.Binary;
using System.Globalization;
using System.Text.Unicode;
using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Merging;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Discovery;

/// <summary>Writes one page of the node as an ArtPollReply. Consoles poll all through a show, so it allocates nothing.</summary>
/// <param name="isFailing">Whether an output on the universe is not reaching its pixels.</param>
internal sealed class ArtPollReplyWriter(ArtNetNode node, Func<Universe, bool> isFailing)
{
    public const int Size = 239;

    private int _replies;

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
        var pages = node.Pages;
        if (pageIndex >= pages.Length || !Asks(poll, pages[pageIndex]))
        {
            return false;
        }

        reply[..Size].Clear();
        ArtNetReader.Identifier.CopyTo(reply);
        BinaryPrimitives.WriteUInt16LittleEndian(reply[8..], (ushort)OpCode.PollReply);
        BinaryPrimitives.WriteUInt32BigEndian(reply[10..], address.V4);
        BinaryPrimitives.WriteUInt16LittleEndian(reply[14..], ArtNetReader.Port);
        (reply[16], reply[17]) = ((byte)identity.Firmware.Major, (byte)identity.Firmware.Minor);
        BinaryPrimitives.WriteUInt16BigEndian(reply[20..], identity.Oem);
        reply[23] = (byte)((node.Indicators(now) << 6) | 0x20); // Addresses are set over the network or the web.
        BinaryPrimitives.WriteUInt16LittleEndian(reply[24..], identity.Esta);

        // Each text field keeps its last byte for the NUL; a name is cut between characters.
        Utf8.FromUtf16(identity.Name, reply.Slice(26, 17), out _, out _);
        "PixelBridge "u8.CopyTo(reply[44..]);
        Utf8.FromUtf16(identity.Name, reply.Slice(56, 51), out _, out _);
        _replies = (_replies + 1) % 10_000;
        var isWell = WritePorts(reply, pages[pageIndex]);
        (isWell ? "#0001 [0000] Running"u8 : "#0002 [0000] An output has failed. Run: pixelbridge status"u8).CopyTo(reply[108..]);
        _replies.TryFormat(reply.Slice(115, 4), out _, "D4", CultureInfo.InvariantCulture);

        mac[..Math.Min(mac.Length, 6)].CopyTo(reply[201..]);
        BinaryPrimitives.WriteUInt32BigEndian(reply[207..], address.V4);
        reply[211] = (byte)(pageIndex + 1);
        reply[212] = (byte)(0x08 | (identity.HasWebPage ? 0x01 : 0)); // 15-bit Port-Addresses.
        return true;
    }

    private static bool Asks(ArtPoll poll, NodePort[] page)
    {
        foreach (var port in page)
        {
            if (poll.Asks(port.Plan.Universe))
            {
                return true;
            }
        }

        return page.Length == 0 && poll with { ReplyOnChange = false } == ArtPoll.Everything;
    }

    /// <returns>False if one of them is failing.</returns>
    private bool WritePorts(Span<byte> reply, NodePort[] page)
    {
        reply[173] = (byte)page.Length;
        var (rate, isWell) = ((int)ushort.MaxValue, true);
        for (var index = 0; index < page.Length; index++)
        {
            var (port, feed) = (page[index], page[index].Feeds[0]);
            var (number, fails) = (port.Plan.Universe.Number, isFailing(port.Plan.Universe));
            var sacn = feed.HasStream(stream => stream is { Wins: true, Id.Transport: Transport.Sacn });
            isWell &= !fails;
            rate = Math.Min(rate, port.Plan.TopFrameRate);

            (reply[18], reply[19], reply[190 + index]) = ((byte)(number >> 8), (byte)((number >> 4) & 15), (byte)(number & 15));
            reply[174 + index] = 0x80; // Outputs DMX512 from the network.
            reply[182 + index] = (byte)(
                (feed.HasWinner && !fails ? 0x80 : 0)
                | (feed.IsMerging ? 0x08 : 0)
                | (feed.Mode == MergeMode.Ltp ? 0x02 : 0)
                | (sacn ? 0x01 : 0)
            );
            reply[213 + index] = 0xB0; // No RDM; output follows the input.
            reply[217] = (byte)((int)port.Plan.Failsafe << 6);
            BinaryPrimitives.WriteUInt16BigEndian(reply[226..], (ushort)rate);
        }

        return isWell;
    }
}
