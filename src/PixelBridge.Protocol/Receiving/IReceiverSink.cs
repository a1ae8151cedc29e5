using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Receiving;

/// <summary>
/// Takes what the receiver makes of packets.
/// Its methods run on the receiving thread, and must not wait or call the receiver.
/// </summary>
internal interface IReceiverSink
{
    void Deliver(in Frame frame, TimeSpan now);

    /// <summary>Levels have arrived for the feed, whether or not they will be shown. <see cref="Feed.LastHeard"/> says when.</summary>
    void Heard(Feed feed);

    /// <summary>The outputs on this feed are to blink until the given time. A time in the past ends the blinking.</summary>
    void Locate(Feed feed, TimeSpan until);

    void Report(in ReceiverEvent change);

    /// <summary>An Art-Net controller is owed an ArtPollReply.</summary>
    void Polled(ArtPoll poll, in Origin origin, TimeSpan now);

    /// <summary>A DDP sender is owed the reply to a query.</summary>
    void Queried(byte ddpId, in Origin origin);
}
