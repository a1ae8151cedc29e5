using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Framing;

/// <summary>
/// Collects the packets of one source, which is a sender on the network, for one group of feeds. It decides where each frame ends.
/// <para>
/// Each packet brings one part of a frame, which is a universe or a block of DDP channels. Without sync, nothing in a packet says that
/// it is the last, so <see cref="FrameProgress"/> works out from the source's recent packets which parts to expect.
/// </para>
/// <para>A frame ends at the first of these events:</para>
/// <list type="number">
/// <item>The source's sync packet or DDP push arrives. See <see cref="TakeSync"/>. (The dispatcher does not pass on the pushes of a
/// source that sets one on every block, because those mark nothing.)</item>
/// <item>Every part that the frame should have has arrived. See <see cref="EndFrameIfComplete"/>.</item>
/// <item>A packet arrives that belongs to the next frame. See <see cref="TakeLevels"/>.</item>
/// <item>The wait for the missing parts runs out. See <see cref="EndFrameIfOverdue"/>.</item>
/// <item>Rarely, the source's sync packets stop while a complete frame is held for them. See <see cref="NoteSyncLost"/>.</item>
/// <item>Rarely, the source starts a stream again that it has terminated in this very frame. The dispatcher sees that.</item>
/// </list>
/// <para>
/// When a frame ends, its levels go on to the <see cref="FrameMerger"/>. There is one exception. While a source sends sync, the levels
/// that it synchronises are held back through events 2 to 4, and event 1 passes them on. So does event 5, because they are no longer
/// synchronised by then. See <see cref="PassOnLevels"/>.
/// </para>
/// </summary>
internal sealed class FrameAssembler(FeedGroup group, Source source)
{
    private readonly FrameProgress _progress = new();
    private readonly List<SourceStream> _streamsInGroup = [];
    private Source _source = source;

    /// <summary>A <see cref="Source"/> object is used again for later senders. This time tells our sender from those.</summary>
    private TimeSpan _sourceAppearedAt = source.AppearedAt;

    /// <summary>Whether the source has changed its per-address priorities in this frame.</summary>
    private bool _prioritiesChanged;
    private TimeSpan _frameBeganAt;
    private TimeSpan _lastPacketAt;

    /// <summary>When the wait for the frame's missing parts runs out.</summary>
    public TimeSpan Deadline { get; private set; } = Times.Never;

    /// <summary>Whether its source has left the group, so that it can serve another.</summary>
    public bool IsSpare => StreamsInGroup().Count == 0;

    /// <summary>The size of a frame that fills the whole group. It counts bytes for DDP, and universes for the other protocols.</summary>
    private int PartsOrBytesInFullFrame => _source.Id.Transport == Transport.Ddp ? group.DdpBytes : group.Plan.Universes.Length;

    public bool Serves(Source other) => other == _source && other.AppearedAt == _sourceAppearedAt;

    public void ReuseFor(Source other)
    {
        _source = other;
        _sourceAppearedAt = other.AppearedAt;
        _prioritiesChanged = false;
        _progress.Reset();
        Deadline = Times.Never;
    }

    /// <summary>The config has changed the group's feeds, so the parts that have arrived no longer count towards a full frame.</summary>
    public void NoteFeedsChanged() => _progress.ForgetArrivedSize();

    /// <summary>Takes a packet of levels, or the packet that terminates a stream.</summary>
    public void TakeLevels(SourceStream stream, in DmxPacket packet, TimeSpan now)
    {
        var wasCollecting = _progress.IsCollecting;
        var beginsNextFrame = _progress.Add(FramePart.Of(stream.Feed, packet), packet.Sequence, now);
        if (beginsNextFrame || !wasCollecting)
        {
            _frameBeganAt = now;
        }

        if (!packet.Terminated)
        {
            group.NoteHeard(stream.Feed, _frameBeganAt);
        }

        // Event 3: the frame before ends here. Its levels must leave before this packet overwrites any of them.
        if (beginsNextFrame && wasCollecting)
        {
            PassOnLevels(now);
        }

        stream.Write(packet);
        _lastPacketAt = now;
        Deadline = now + _progress.WaitForMissingParts;
        EndFrameIfComplete(now);
    }

    /// <summary>
    /// Takes a packet of per-address priorities (start code 0xDD). When they change, the frame also needs the priorities of the source's
    /// other universes. For example, a source sends levels 1, priorities 1, levels 2, priorities 2. If the frame ended at levels 2,
    /// universe 1 would change hands a frame before universe 2.
    /// </summary>
    public void TakePriorities(SourceStream stream, in DmxPacket packet, TimeSpan now)
    {
        if (stream.WritePriorities(packet))
        {
            _prioritiesChanged = true;
        }

        if (!_prioritiesChanged || stream.HasSentPrioritiesInFrame)
        {
            return;
        }

        stream.HasSentPrioritiesInFrame = true;
        _lastPacketAt = now;

        // A change that arrives between two frames waits briefly for the levels that may follow it.
        if (!_progress.IsCollecting)
        {
            Deadline = now + FrameWaits.Short;
        }

        EndFrameIfComplete(now);
    }

    /// <summary>Event 1: the source's sync packet or push has arrived.</summary>
    public void TakeSync(SyncAddress address, TimeSpan now)
    {
        if (HasStreamOn(address))
        {
            _lastPacketAt = now;
            _progress.StopCollecting();
            PassOnLevels(now, releasedBy: address);
        }
    }

    /// <summary>
    /// Event 5: the source's sync packets have stopped.
    /// A complete frame that was held for them goes out, but half a frame does not.
    /// </summary>
    public void NoteSyncLost(SyncAddress address, TimeSpan now)
    {
        if (_progress.HasAllParts(PartsOrBytesInFullFrame) && HasStreamOn(address))
        {
            _lastPacketAt = now;
            StopWaitingAndPassOn(now);
        }
    }

    /// <summary>Event 4: the frame goes out without the parts that have not arrived in time.</summary>
    public void EndFrameIfOverdue(TimeSpan now)
    {
        if (now >= Deadline)
        {
            StopWaitingAndPassOn(now);
        }
    }

    /// <summary>Ends the frame for events 2, 4, 5 and 6. Levels that are still waiting for a sync packet stay held.</summary>
    public void StopWaitingAndPassOn(TimeSpan now)
    {
        _progress.StopCollecting();
        PassOnLevels(now);
    }

    /// <summary>Event 2: the frame has all its levels, and all its priorities too if those have changed.</summary>
    private void EndFrameIfComplete(TimeSpan now)
    {
        if (!_progress.IsCollecting || !_progress.HasAllParts(PartsOrBytesInFullFrame))
        {
            return;
        }

        var lacksPriorities = _prioritiesChanged && StreamsInGroup().Exists(stream => !stream.HasSentPrioritiesInFrame);
        if (!lacksPriorities)
        {
            StopWaitingAndPassOn(now);
        }
    }

    /// <summary>Gives the merger the levels that have arrived, except those that are still held for a sync packet.</summary>
    /// <param name="releasedBy">The sync address whose packet has ended the frame, if one has.</param>
    private void PassOnLevels(TimeSpan now, SyncAddress? releasedBy = null)
    {
        Deadline = Times.Never;
        _prioritiesChanged = false;

        var streams = StreamsInGroup();
        var hasCommitted = false;
        foreach (var stream in streams)
        {
            stream.HasSentPrioritiesInFrame = false;

            // No sync packet follows the end of a stream, so the end is never held. The levels that were held before it never show.
            var staysHeld = stream.IsHeldForSync && stream.Sync != releasedBy && !stream.IsTerminating;
            if (stream.HasUncommittedData && !staysHeld)
            {
                stream.Commit(now);
                hasCommitted = true;
            }
        }

        if (hasCommitted)
        {
            group.Merger.TakeFrame(_source, streams, isSynchronised: releasedBy is not null, _lastPacketAt, now);
        }
    }

    private bool HasStreamOn(SyncAddress address)
    {
        foreach (var stream in StreamsInGroup())
        {
            if (stream.Sync == address)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Lists the source's streams in this group. Each call refills the same list, so that no frame allocates.</summary>
    private List<SourceStream> StreamsInGroup()
    {
        _streamsInGroup.Clear();
        var isStillOurSender = _source.AppearedAt == _sourceAppearedAt;
        foreach (var stream in _source.Streams)
        {
            if (isStillOurSender && stream.Feed.Group == group.Number)
            {
                _streamsInGroup.Add(stream);
            }
        }

        return _streamsInGroup;
    }
}
