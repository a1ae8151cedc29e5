using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Discovery;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Runtime.Routing;

/// <summary>Carries the receiver's whole frames to the outputs' choosers. It runs on the receiving thread.</summary>
internal sealed class FrameRelay : IReceiverSink
{
    private readonly BoxChooser _chooser;
    private readonly EventQueue _events;
    private readonly Inquiries _inquiries;
    private readonly Func<TimeSpan> _now;

    /// <summary>There is one for each of the receiver's groups, in the same order.</summary>
    private DeviceGroup[] _groups = [];

    public FrameRelay(BoxChooser chooser, EventQueue events, Inquiries inquiries, Func<TimeSpan> now)
    {
        _chooser = chooser;
        _events = events;
        _inquiries = inquiries;
        _now = now;
        Receiver = new Receiver(this);
    }

    public Receiver Receiver { get; }

    public void Deliver(in Frame frame, TimeSpan now)
    {
        var group = _groups[frame.Group];
        foreach (var feed in frame.Feeds)
        {
            group.StageFaders(feed);
            foreach (var user in group.UsersOf(feed))
            {
                user.Output.Chooser.Console.CopyLevels(user.Feed, feed.Levels);
            }
        }

        foreach (var output in group.Outputs)
        {
            _chooser.ChooseAfterFrame(output.Chooser, now, frame.LastPacketAt);
        }

        group.ShowStaged(now);
    }

    public void Heard(Feed feed)
    {
        foreach (var user in _groups[feed.Group].UsersOf(feed))
        {
            user.Output.Chooser.Console.NoteHeard(feed.LastHeard!.Value);
        }
    }

    public void Locate(Feed feed, TimeSpan until)
    {
        foreach (var user in _groups[feed.Group].UsersOf(feed))
        {
            user.Output.Chooser.Locate.BlinkUntil(until);
        }

        _chooser.ChooseSoon();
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

    /// <summary>Swaps in a plan. Every output gets its picture at once, so an edit leaves no dark frame.</summary>
    public void Switch(Routes routes, TimeSpan now)
    {
        var unchanged = _chooser.Outputs.Select(output => output.Engine).ToHashSet();

        // The receiver may still deliver a frame to the old groups while it changes over.
        Receiver.Configure(routes.Rules, [.. routes.Groups.Select(group => group.Plan)], now);
        _groups = routes.Groups;
        _chooser.Switch(routes.Outputs, routes.Devices);

        foreach (var feed in Receiver.Groups.SelectMany(group => group.Feeds).Where(feed => feed.HasLevels))
        {
            GiveLastLevels(feed, unchanged);
        }

        _chooser.Advance(now);
    }

    /// <summary>An output that is new, or that has been edited, would otherwise be dark until the console's next packet.</summary>
    private void GiveLastLevels(Feed feed, HashSet<OutputEngine> unchanged)
    {
        var group = _groups[feed.Group];
        group.StageFaders(feed);
        if (feed.LastHeard is not { } lastHeard)
        {
            return;
        }

        foreach (var user in group.UsersOf(feed).Where(user => !unchanged.Contains(user.Output.Engine)))
        {
            user.Output.Chooser.Console.NoteHeard(lastHeard);
            user.Output.Chooser.Console.CopyLevels(user.Feed, feed.Levels);
        }
    }
}
