using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Framing;

/// <summary>
/// Collects one source's frame for one group of feeds, whatever the protocol. Nothing else says when a frame is finished:
/// at the source's sync or push; or without those when it is complete, when the next begins, or after a wait.
/// </summary>
internal sealed class Assembler(FeedGroup group)
{
    private readonly Pacer _pacer = new();
    private readonly List<SourceStream> _streams = [];
    private (Source? Source, TimeSpan AppearedAt) _followed;
    private bool _prioritiesChanged;
    private TimeSpan _openedAt;
    private TimeSpan _lastPacketAt;

    /// <summary>When the wait for the rest of the frame runs out.</summary>
    public TimeSpan Deadline { get; private set; } = TimeSpan.MaxValue;

    public bool IsSpare => Streams().Count == 0;

    private int WholeSize => _followed.Source!.Id.Transport == Transport.Ddp ? group.DdpBytes : group.Plan.Universes.Length;

    private bool IsComplete =>
        _pacer.IsOpen && _pacer.IsComplete(WholeSize) && (!_prioritiesChanged || Streams().TrueForAll(stream => stream.PrioritiesCame));

    public bool Follows(Source source) => _followed == (source, source.AppearedAt);

    public void Follow(Source source)
    {
        (_followed, Deadline, _prioritiesChanged) = ((source, source.AppearedAt), TimeSpan.MaxValue, false);
        _pacer.Reset();
    }

    public void PatchChanged() => _pacer.ForgetSize();

    /// <summary>Takes levels, or the end of a stream.</summary>
    public void Take(SourceStream stream, in DmxPacket packet, TimeSpan now)
    {
        // A DDP block that reaches several feeds is a piece for each.
        var (feed, wasOpen) = (stream.Feed, _pacer.IsOpen);
        var (piece, size) = feed is DdpFeed ddp
            ? (((ddp.Range.Offset + packet.Offset) << 20) + feed.Index, packet.Slots.Length)
            : (packet.Universe.Number, 1);
        var begins = _pacer.Note(piece, size, packet.Sequence, now);
        _openedAt = begins || !wasOpen ? now : _openedAt;
        if (!packet.Terminated)
        {
            group.Hear(feed, _openedAt);
        }

        if (begins && wasOpen)
        {
            HandOn(now);
        }

        stream.Write(packet);
        (_lastPacketAt, Deadline) = (now, now + _pacer.Wait);
        if (IsComplete)
        {
            Finish(now);
        }
    }

    /// <summary>
    /// Levels 1, 0xDD 1, levels 2, 0xDD 2: the frame looks complete a packet too soon, and only universe 1 would change hands.
    /// So a change keeps it open for the source's other 0xDD packets. One that comes between frames waits as long for the levels.
    /// </summary>
    public void TakePriorities(SourceStream stream, in DmxPacket packet, TimeSpan now)
    {
        _prioritiesChanged |= stream.WritePriorities(packet);
        if (_prioritiesChanged && !stream.PrioritiesCame)
        {
            (stream.PrioritiesCame, _lastPacketAt, Deadline) = (true, now, _pacer.IsOpen ? Deadline : now + Pacer.ShortWait);
            if (IsComplete)
            {
                Finish(now);
            }
        }
    }

    /// <summary>A sync packet or push has come. Or sync has stopped: then a whole frame that it held goes out, and half a one waits.</summary>
    public void Synchronize(SyncAddress address, TimeSpan now)
    {
        foreach (var stream in address.IsRunning || _pacer.IsComplete(WholeSize) ? Streams() : [])
        {
            if (stream.Sync == address)
            {
                _lastPacketAt = now;
                Finish(now, released: address.IsRunning ? address : null);
                return;
            }
        }
    }

    /// <summary>Ends the frame here. Data that is held for another sync address than the released one stays held.</summary>
    public void Finish(TimeSpan now, SyncAddress? released = null)
    {
        _pacer.IsOpen = false;
        HandOn(now, released);
    }

    private void HandOn(TimeSpan now, SyncAddress? released = null)
    {
        (Deadline, _prioritiesChanged) = (TimeSpan.MaxValue, false);
        var isEmpty = true;
        foreach (var stream in Streams())
        {
            // No sync follows the end of a stream, so that is never held; and the levels that were held for it are never shown.
            stream.PrioritiesCame = false;
            if (stream.IsUnfinished && (stream.IsEnding || !stream.IsHeld || stream.Sync == released))
            {
                stream.Commit(now);
                isEmpty = false;
            }
        }

        if (!isEmpty)
        {
            group.Merger.Take(_followed.Source!, _streams, synchronised: released is not null, _lastPacketAt, now);
        }
    }

    /// <summary>The source's streams in this group, as they are now.</summary>
    private List<SourceStream> Streams()
    {
        _streams.Clear();
        foreach (var stream in _followed.Source!.Streams)
        {
            if (stream.Feed.Group == group.Number && Follows(_followed.Source))
            {
                _streams.Add(stream);
            }
        }

        return _streams;
    }
}
