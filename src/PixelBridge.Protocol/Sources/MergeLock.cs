using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>
/// Carries out Art-Net's "cancel merge": the sender of the next ArtDmx gets the universe, and other Art-Net senders are discarded.
/// The specification does not say when that ends, so the lock lifts when its owner times out.
/// </summary>
internal sealed class MergeLock(Feed feed)
{
    private bool _goesToNextSender;
    private HostAddress _owner;
    private TimeSpan _lockedUntil = TimeSpan.MinValue;

    public void GiveToNextSender() => _goesToNextSender = true;

    /// <summary>Notes an ArtDmx packet from the address.</summary>
    /// <returns>Whether the packet may be used.</returns>
    public bool Admit(HostAddress from, TimeSpan now)
    {
        if (_goesToNextSender)
        {
            _goesToNextSender = false;
            _owner = from;
            EndOtherArtNetStreams(now);
        }
        else if (now >= _lockedUntil)
        {
            return true;
        }
        else if (from != _owner)
        {
            return false;
        }

        _lockedUntil = now + feed.Rules.ArtNetTimeout;
        return true;
    }

    private void EndOtherArtNetStreams(TimeSpan now)
    {
        foreach (var stream in feed.Streams)
        {
            if (stream.Id.Transport == Transport.ArtNet && stream.Origin.Address != _owner)
            {
                stream.End(EventKind.Displaced, now);
            }
        }
    }
}
