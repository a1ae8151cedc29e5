using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Framing;

/// <summary>What one packet adds to a frame: a universe, or a block of DDP channels.</summary>
/// <param name="Position">This identifies the part from frame to frame. A later universe or block has a higher position.</param>
/// <param name="Size">A universe counts as 1, and a DDP block counts its bytes.</param>
internal readonly record struct FramePart(long Position, int Size)
{
    /// <summary>
    /// A DDP block that reaches several feeds is a separate part for each, so the feed's index fills the position's low bits.
    /// </summary>
    private const int FeedIndexBits = 20;

    public static FramePart Of(Feed feed, in DmxPacket packet)
    {
        if (feed is DdpFeed ddp)
        {
            var firstChannel = ddp.Range.Offset + packet.Offset;
            return new FramePart((firstChannel << FeedIndexBits) + feed.Index, packet.Slots.Length);
        }

        return new FramePart(packet.Universe.Number, Size: 1);
    }
}
