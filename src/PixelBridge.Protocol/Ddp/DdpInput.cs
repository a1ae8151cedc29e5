using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Ddp;

/// <summary>DDP's rules: blocks are written at their offsets and shown on push, or as they come while nobody pushes.</summary>
internal sealed class DdpInput(IReceiverSink sink)
{
    /// <summary>DDP defines no timeout, so this is sACN's.</summary>
    private static readonly TimeSpan PushTimeout = TimeSpan.FromSeconds(2.5);

    private TimeSpan _pushedUntil = TimeSpan.MinValue;
    private bool _holding;
    private bool _reportedUnmapped;

    public DdpWindow[] Windows { get; private set; } = [];

    public HostAddress Sender { get; private set; }

    public TimeSpan? LastHeard { get; private set; }

    /// <summary>The offsets that <see cref="Sender"/> has written, mapped or not.</summary>
    public (long From, long To) Seen { get; private set; }

    public TimeSpan NextDeadline => _holding ? _pushedUntil : TimeSpan.MaxValue;

    public bool IsPushed(TimeSpan now) => now < _pushedUntil;

    public bool IsActive(TimeSpan now) => now - LastHeard < PushTimeout;

    public void Configure(IReadOnlyList<DdpRange> ranges, int firstFeed)
    {
        var kept = Windows.ToDictionary(window => window.Range);
        var windows = ranges.Select(range => kept.GetValueOrDefault(range) ?? new DdpWindow(range).Inherit(Windows)).ToArray();
        for (var index = 0; index < windows.Length; index++)
        {
            windows[index].Feed = firstFeed + index;
        }

        Windows = windows;
        _reportedUnmapped = false;
    }

    public Drop Receive(in DdpPacket packet, HostAddress from, TimeSpan now)
    {
        // Another machine may broadcast a bare push for controllers of its own.
        if (packet.Data.IsEmpty && IsActive(now) && from != Sender)
        {
            return Drop.OtherKind;
        }

        if (packet.Push)
        {
            _pushedUntil = now + PushTimeout;
        }

        var mapped = packet.Data.IsEmpty || Write(packet, from, now);
        if (packet.Push)
        {
            Show(now);
        }

        if (!mapped && !_reportedUnmapped)
        {
            _reportedUnmapped = true;
            sink.Report(new ReceiverEvent(EventKind.UnmappedOffset, default, Transport.Ddp, from) { Detail = packet.Offset });
        }

        return mapped ? Drop.None : Drop.Unmapped;
    }

    public void Advance(TimeSpan now)
    {
        if (now >= NextDeadline)
        {
            Show(now);
        }
    }

    private bool Write(in DdpPacket packet, HostAddress from, TimeSpan now)
    {
        var end = (long)packet.Offset + packet.Data.Length;
        var known = from == Sender && IsActive(now);
        Seen = known ? (Math.Min(Seen.From, packet.Offset), Math.Max(Seen.To, end)) : (packet.Offset, end);
        (Sender, LastHeard) = (from, now);

        var mapped = false;
        foreach (var window in Windows)
        {
            if (!window.Write(packet.Offset, packet.Data, now))
            {
                continue;
            }

            mapped = true;
            sink.Heard(window.Feed, now);
            if (IsPushed(now))
            {
                window.AwaitsPush = _holding = true;
            }
            else
            {
                sink.Deliver(window.Feed, window.Levels, window.IsCovered ? new(DeliveryKind.Frame, SenderLanes.Ddp) : Delivery.Part, now);
            }
        }

        return mapped;
    }

    private void Show(TimeSpan now)
    {
        foreach (var window in Windows)
        {
            if (window.AwaitsPush)
            {
                window.AwaitsPush = false;
                sink.Deliver(window.Feed, window.Levels, new Delivery(DeliveryKind.Synced, SenderLanes.Ddp), now);
            }
        }

        _holding = false;
        sink.Commit(now);
    }
}
