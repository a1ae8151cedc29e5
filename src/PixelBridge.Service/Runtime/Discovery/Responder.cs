using System.Text;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Discovery;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Runtime.Discovery;

/// <summary>Answers ArtPoll and DDP's queries, from the interface that was asked.</summary>
internal sealed class Responder(
    ArtNetNode node,
    Func<Universe, bool> isFailing,
    Inquiries inquiries,
    Listeners listeners,
    MonotonicClock clock
)
{
    /// <summary>A poller's default socket buffer holds about 160 replies, so a long answer pauses for it to read.</summary>
    private const int RepliesInABurst = 32;

    /// <summary>xLights reads 1,024 bytes of an answer.</summary>
    private const int MostDdpPorts = 16;

    private const int MostQueriesAtOnce = 8;

    private readonly ArtPollReplyWriter _writer = new(node, isFailing);
    private (BridgePlan Plan, NodeIdentity Identity)? _current;

    public void Apply(BridgePlan plan) =>
        _current = (
            plan,
            new NodeIdentity(plan.Config.Name, Product.Version, plan.Config.ArtNet.Oem, plan.Config.ArtNet.Esta, plan.Config.Web.Enabled)
        );

    public void SendDue(Link[]? links)
    {
        if (_current is not var (plan, identity))
        {
            return;
        }

        var now = clock.Now;
        while (inquiries.TryTakePoll(now, out var poll, out var origin))
        {
            if (Link.ReachedBy(origin, links) is { } link && listeners.Find(Transport.ArtNet) is { } listener)
            {
                // Replies go to Art-Net's port, never to the poll's source port.
                AnswerPoll(
                    poll,
                    identity,
                    link,
                    ReturnPath.Of(listener.Descriptor, origin with { Port = ArtNetReader.Port }, link, links!)
                );
            }
        }

        for (var count = 0; count < MostQueriesAtOnce && inquiries.TryTakeQuery(out var query); count++)
        {
            if (Link.ReachedBy(query.Origin, links) is { } link && listeners.Find(Transport.Ddp) is { } listener)
            {
                var (address, mask) = link.AddressFor(query.Origin, links!);
                var json =
                    query.Id == DdpPacket.StatusId ? DdpStatus(link)
                    : query.Id == DdpPacket.ConfigId ? DdpConfig(plan, address, mask)
                    : "";
                ReturnPath
                    .Of(listener.Descriptor, query.Origin, link, links!)
                    .Send(DdpPacket.Reply(query.Id, Encoding.UTF8.GetBytes(json)));
            }
        }
    }

    // These two hold only numbers, addresses and fixed words, so nothing in them needs escaping.
    private static string DdpStatus(Link link)
    {
        var (version, mac) = (Product.Version, string.Join(':', link.Mac.Select(part => $"{part:x2}")));
        return $$$"""{"status":{"man":"PixelBridge","mod":"PixelBridge","ver":"{{{version}}}","mac":"{{{mac}}}","push":true,"ntp":false}}""";
    }

    private static string DdpConfig(BridgePlan plan, HostAddress address, HostAddress mask)
    {
        var ports = plan
            .Outputs.SelectMany(output => output.Settings.Segments)
            .Where(segment => segment.Start is DdpAddress)
            .Take(MostDdpPorts)
            .Select((segment, index) => $$"""{"port":{{index}},"ts":0,"l":{{segment.InputPixels}},"ss":{{segment.Start.Offset}}}""");
        return $$$"""{"config":{"ip":"{{{address}}}","nm":"{{{mask}}}","ports":[{{{string.Join(',', ports)}}}]}}""";
    }

    private void AnswerPoll(ArtPoll poll, NodeIdentity identity, Link link, in ReturnPath path)
    {
        Span<byte> reply = stackalloc byte[ArtPollReplyWriter.Size];
        for (int page = 0, sent = 0; page < node.Pages.Length; page++)
        {
            if (_writer.Write(reply, page, poll, identity, path.To.Local, link.Mac, clock.Now))
            {
                path.Send(reply);
                if (++sent % RepliesInABurst == 0)
                {
                    Thread.Sleep(2);
                }
            }
        }
    }
}
