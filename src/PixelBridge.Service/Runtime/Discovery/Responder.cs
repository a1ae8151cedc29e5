using PixelBridge.Output.Driving;
using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Discovery;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Runtime.Discovery;

/// <summary>Answers ArtPolls and DDP's queries, each from the interface that was asked. The network thread calls it.</summary>
internal sealed class Responder
{
    /// <summary>
    /// A controller's default socket buffer holds about 160 replies, so a long answer pauses after this many for it to read.
    /// </summary>
    private const int RepliesInABurst = 32;

    private static readonly TimeSpan PauseAfterBurst = TimeSpan.FromMilliseconds(2);

    private readonly ReceiveLoop _loop;
    private readonly ArtNetNode _node;
    private readonly Func<Universe, bool> _isFailing;
    private readonly Inquiries _inquiries;
    private readonly Listeners _listeners;
    private readonly MonotonicClock _clock;
    private readonly ArtPollReplyWriter _writer;

    // Consoles poll all through a show, so these two are used again for every poll.
    private readonly HashSet<Universe> _failingUniverses = [];
    private readonly byte[] _replies = new byte[ArtNetNode.MostPages * ArtPollReplyWriter.Size];

    /// <param name="isFailing">Says whether an output on a universe is not reaching its pixels.</param>
    public Responder(
        ReceiveLoop loop,
        ArtNetNode node,
        Func<Universe, bool> isFailing,
        Inquiries inquiries,
        Listeners listeners,
        MonotonicClock clock
    )
    {
        _loop = loop;
        _node = node;
        _isFailing = isFailing;
        _inquiries = inquiries;
        _listeners = listeners;
        _clock = clock;
        _writer = new ArtPollReplyWriter(node, _failingUniverses.Contains);
    }

    public void SendDue(BridgePlan plan, Link[] links)
    {
        var now = _clock.Now;
        while (_inquiries.TryTakePoll(now, out var poll, out var origin))
        {
            AnswerPoll(poll, origin, plan, links);
        }

        // A flood refills the queue as fast as it is emptied, so the loop needs a limit of its own.
        for (var count = 0; count < Inquiries.MostQueries; count++)
        {
            if (!_inquiries.TryTakeQuery(out var query))
            {
                return;
            }

            AnswerQuery(query, plan, links);
        }
    }

    private void AnswerQuery(DdpQuery query, BridgePlan plan, Link[] links)
    {
        if (Link.ReachedBy(query.Origin, links) is not { } link || _listeners.Find(Transport.Ddp) is not { } listener)
        {
            return;
        }

        var reply = DdpReplies.To(query.Id, plan, link.AddressFor(query.Origin, links), link.Mac);
        ReturnPath.Of(listener.Descriptor, query.Origin, link, links).Send(reply);
    }

    private void AnswerPoll(ArtPoll poll, Origin origin, BridgePlan plan, Link[] links)
    {
        if (Link.ReachedBy(origin, links) is not { } link || _listeners.Find(Transport.ArtNet) is not { } listener)
        {
            return;
        }

        // Replies go to Art-Net's port, never to the poll's source port.
        var path = ReturnPath.Of(listener.Descriptor, origin with { Port = ArtNetReader.Port }, link, links);
        var config = plan.Config;
        var identity = new NodeIdentity(config.Name, Product.Version, config.ArtNet.Oem, config.ArtNet.Esta, config.Web.Enabled);
        FindFailingUniverses(plan);

        // The replies tell who is sending, which only the receiving thread may read. Sending them is slow, so that is done here.
        var count = _loop.Invoke(() => WriteReplies(poll, identity, path.To.Local, link.Mac));
        for (var index = 0; index < count; index++)
        {
            path.Send(Reply(index));
            if ((index + 1) % RepliesInABurst == 0)
            {
                Thread.Sleep(PauseAfterBurst);
            }
        }
    }

    private void FindFailingUniverses(BridgePlan plan)
    {
        _failingUniverses.Clear();
        _failingUniverses.UnionWith(plan.Universes.Select(patch => patch.Universe).Where(_isFailing));
    }

    /// <summary>Writes a reply for each page of ports that the poll asks for.</summary>
    /// <returns>How many replies there are.</returns>
    private int WriteReplies(ArtPoll poll, NodeIdentity identity, HostAddress address, byte[] mac)
    {
        var now = _clock.Now;
        var count = 0;
        for (var page = 0; page < _node.Pages.Length; page++)
        {
            if (_writer.Write(Reply(count), page, poll, identity, address, mac, now))
            {
                count++;
            }
        }

        return count;
    }

    private Span<byte> Reply(int index) => _replies.AsSpan(index * ArtPollReplyWriter.Size, ArtPollReplyWriter.Size);
}
