using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Runtime.Devices;
using PixelBridge.Service.Runtime.Discovery;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Runtime;

/// <summary>Where the two halves meet: carries the receiver's whole frames to the outputs, on the receiving thread.</summary>
internal sealed class FrameRelay : IReceiverSink
{
    private readonly EventQueue _events;
    private readonly Inquiries _inquiries;
    private readonly Func<TimeSpan> _now;

    /// <summary>One for each of the receiver's groups.</summary>
    private DeviceGroup[] _groups = [];

    public FrameRelay(EventQueue events, Inquiries inquiries, Func<TimeSpan> now)
    {
        (_events, _inquiries, _now) = (events, inquiries, now);
        Receiver = new Receiver(this);
    }

    public Receiver Receiver { get; }

    public void Deliver(in Frame frame, TimeSpan now)
    {
        var devices = _groups[frame.Group];
        foreach (var feed in frame.Feeds)
        {
            devices.StageFaders(feed);
            foreach (var (output, mapped) in devices.TakersOf(feed))
            {
                output.Stage(mapped, feed.Levels, frame.LastPacketAt);
            }
        }

        devices.Release(now);
    }

    public void Heard(Feed feed)
    {
        foreach (var (output, _) in _groups[feed.Group].TakersOf(feed))
        {
            output.Heard(feed.LastHeard!.Value);
        }
    }

    public void Locate(Feed feed, TimeSpan until)
    {
        foreach (var (output, _) in _groups[feed.Group].TakersOf(feed))
        {
            output.Locate(until);
        }
    }

    public void Report(in ReceiverEvent change)
    {
        _events.Add(change);
        if (change.Kind is not (EventKind.Unmapped or EventKind.UnmappedOffset))
        {
            _inquiries.NodeChanged(_now());
        }
    }

    public void Polled(ArtPoll poll, in Origin origin, TimeSpan now) => _inquiries.Polled(poll, origin, now);

    public void Queried(byte ddpId, in Origin origin) => _inquiries.Queried(ddpId, origin);

    /// <summary>
    /// Swaps in a plan. New outputs get the last whole frame at once, so that an edit does not wait in the dark for the next packet.
    /// </summary>
    public void Switch(SourceRules rules, DeviceGroup[] groups, TimeSpan now)
    {
        var running = _groups.SelectMany(devices => devices.Outputs).ToHashSet();
        Receiver.Configure(rules, [.. groups.Select(devices => devices.Patch)], now);
        _groups = groups;
        foreach (var group in Receiver.Groups)
        {
            var devices = groups[group.Number];
            foreach (var feed in group.Feeds.Where(feed => feed.HasLevels))
            {
                devices.StageFaders(feed);
                foreach (var (output, mapped) in devices.TakersOf(feed))
                {
                    if (feed.LastHeard is { } heard && !running.Contains(output))
                    {
                        output.Heard(heard);
                        output.Stage(mapped, feed.Levels, now);
                    }
                }
            }

            devices.Release(now);
        }
    }
}
