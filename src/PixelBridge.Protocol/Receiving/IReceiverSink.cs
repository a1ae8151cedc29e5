using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Receiving;

/// <summary>
/// Takes the receiver's decisions, on the receiving thread: nothing here may wait.
/// A feed is a universe or a DDP range, numbered in the order given to <see cref="Receiver.Configure"/>, universes first.
/// </summary>
internal interface IReceiverSink
{
    /// <summary>Levels arrived for the feed, whether or not they are shown.</summary>
    void Heard(int feed, TimeSpan now);

    void Deliver(int feed, ReadOnlySpan<byte> levels, Delivery delivery, TimeSpan now);

    /// <summary>Everything delivered as <see cref="DeliveryKind.Synced"/> is to be shown now.</summary>
    void Commit(TimeSpan now);

    /// <summary>The outputs on this feed are to blink until then; a time in the past ends it.</summary>
    void Locate(int feed, TimeSpan until);

    void Report(in ReceiverEvent change);

    void Polled(ArtPoll poll, in Origin origin, TimeSpan now);

    void Queried(byte ddpId, in Origin origin);
}
