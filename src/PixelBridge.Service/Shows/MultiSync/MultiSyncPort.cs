using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using PixelBridge.Protocol.MultiSync;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Shows.MultiSync;

/// <summary>The MultiSync socket. It joins the group and says hello on each interface, and it answers discovery.</summary>
internal sealed class MultiSyncPort : IDisposable
{
    private const int MostAnswersASecond = 50;

    private static readonly IPAddress Group = IPAddress.Parse(MultiSyncPacket.Group);
    private static readonly HostAddress GroupAddress = HostAddress.FromBytes(Group.GetAddressBytes());

    private readonly Socket _socket;
    private readonly RateLimit _answerLimit = new(MostAnswersASecond, TimeSpan.FromSeconds(1));

    /// <summary>This socket receives nothing. It holds the memberships, so that closing it leaves the group on every interface.</summary>
    private Socket? _membership;
    private Link[] _links = [];
    private HashSet<GreetedLink> _greeted = [];

    /// <exception cref="SocketException">The port is taken, or there is no descriptor left.</exception>
    public MultiSyncPort()
    {
        _socket = NewSocket();
        try
        {
            ReceiveBatch.Prepare(_socket);
            _socket.Bind(new IPEndPoint(IPAddress.Any, MultiSyncPacket.Port));
        }
        catch
        {
            _socket.Dispose();
            throw;
        }
    }

    public int Descriptor => (int)_socket.Handle;

    /// <summary>Whether it knows of any interface that the config listens on. Without one, every packet is dropped.</summary>
    public bool HasLinks => _links.Length > 0;

    /// <summary>Whether an exception from this class or from the kernel is one that waiting may cure, and not a bug.</summary>
    public static bool IsNetworkError(Exception error) => error is SocketException or NetworkInformationException or IOException;

    /// <summary>Reads the interfaces again, joins the group on each, and says hello on those that are new.</summary>
    public void Refresh(BridgePlan plan)
    {
        _links = [.. Link.ReadAll().Where(link => plan.Config.ListensOn(link.Name))];
        JoinGroup();
        GreetNewLinks(plan);
    }

    /// <summary>Who sent a packet of the batch, and to which of our addresses.</summary>
    public static Origin OriginOf(ReceiveBatch batch, int index)
    {
        var origin = batch.OriginOf(index, ipv6: false);

        // A master sends to the group on its own cable, so that is as good as a broadcast.
        return batch.DestinationOf(index) == GroupAddress ? origin with { Local = Link.Everyone } : origin;
    }

    /// <returns>Null if the packet came in on an interface that the config leaves out.</returns>
    public Link? LinkOf(in Origin origin) => Link.ReachedBy(origin, _links);

    public void AnswerDiscovery(in Origin asker, Link link, BridgePlan plan, TimeSpan now)
    {
        if (!_answerLimit.TryTake(now))
        {
            return;
        }

        // Whatever port the question came from, the asker listens on MultiSync's own.
        var path = ReturnPath.Of(Descriptor, asker with { Port = MultiSyncPacket.Port }, link, _links);
        path.Send(Ping(plan, path.To.Local));
    }

    public void Dispose()
    {
        _socket.Dispose();
        _membership?.Dispose();
    }

    private static Socket NewSocket() => new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };

    private static byte[] Ping(BridgePlan plan, HostAddress ownAddress) =>
        PingWriter.Write(plan.Config.Name, "PixelBridge", Product.Version, ownAddress.V4, ChannelRanges(plan));

    /// <summary>The show channels of each segment, counted from 0 as FPP counts them.</summary>
    private static IEnumerable<(int First, int Last)> ChannelRanges(BridgePlan plan)
    {
        foreach (var (output, firstChannels) in ShowChannels.Of(plan.Outputs))
        {
            foreach (var (firstChannel, segment) in firstChannels.Zip(output.Settings.Segments))
            {
                var first = firstChannel - 1;
                yield return (first, first + segment.Channels - 1);
            }
        }
    }

    /// <summary>Leaving and joining makes the kernel tell the switch again. The next packet makes up for a missed one.</summary>
    private void JoinGroup()
    {
        _membership?.Dispose();
        _membership = NewSocket();
        foreach (var link in _links.Where(link => link.CanJoin))
        {
            _membership.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.AddMembership, new MulticastOption(Group, link.Index));
        }
    }

    private void GreetNewLinks(BridgePlan plan)
    {
        var greeted = new HashSet<GreetedLink>();
        foreach (var link in _links.Where(link => link is { CanJoin: true, Addresses: [_, ..] }))
        {
            var candidate = new GreetedLink(link.Index, link.Addresses[0].Address);
            if (_greeted.Contains(candidate) || TrySayHello(candidate, plan))
            {
                greeted.Add(candidate);
            }
        }

        _greeted = greeted;
    }

    private bool TrySayHello(GreetedLink link, BridgePlan plan)
    {
        _socket.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastInterface, IPAddress.HostToNetworkOrder(link.Index));
        try
        {
            _socket.SendTo(Ping(plan, link.Address), new IPEndPoint(Group, MultiSyncPacket.Port));
            return true;
        }
        catch (SocketException)
        {
            // The interface is down. It will be greeted when it comes up.
            return false;
        }
    }

    /// <summary>An interface is greeted again when its address changes.</summary>
    private readonly record struct GreetedLink(int Index, HostAddress Address);
}
