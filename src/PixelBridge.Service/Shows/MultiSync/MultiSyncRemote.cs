using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using PixelBridge.Output.Driving;
using PixelBridge.Protocol.MultiSync;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Shows.MultiSync;

/// <summary>
/// The MultiSync port and its thread, which exist only while "multiSync" is on. It keeps the group joined as interfaces come and go,
/// says hello on each, answers discovery, and hands the master's packets to the follower.
/// </summary>
internal sealed class MultiSyncRemote : IDisposable
{
    public static readonly string PortTaken =
        $"UDP port {MultiSyncPacket.Port} is in use by another program, so no MultiSync master can be followed. "
        + $"Find it with 'sudo ss -ulpn sport = :{MultiSyncPacket.Port}' and stop it; fppd is the usual one.";

    private const int LinksTag = 0;
    private const int SocketTag = 1;
    private const int MostAnswersASecond = 50;

    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(1);
    private static readonly IPAddress Group = IPAddress.Parse(MultiSyncPacket.Group);
    private static readonly HostAddress GroupAddress = HostAddress.FromBytes(Group.GetAddressBytes());

    private readonly Follower _follower;
    private readonly MonotonicClock _clock;
    private readonly ILogger _logger;
    private readonly Poller _poller = new();
    private readonly Thread _thread;
    private volatile BridgePlan _plan;
    private volatile bool _stopping;
    private Socket? _socket;
    private Socket? _membership;
    private Link[] _links = [];
    private List<Link> _greeted = [];
    private (TimeSpan Until, int Count) _answers;

    public MultiSyncRemote(BridgePlan plan, Follower follower, MonotonicClock clock, ILogger logger)
    {
        (_plan, _follower, _clock, _logger) = (plan, follower, clock, logger);
        _thread = Threads.Start("multisync", realTime: false, Run);
    }

    /// <summary>What is wrong now, with its cure.</summary>
    public string? Trouble { get; private set; }

    /// <summary>Who last sent a position.</summary>
    public HostAddress? Master { get; private set; }

    public void Apply(BridgePlan plan)
    {
        _plan = plan;
        _poller.Wake();
    }

    public void Dispose()
    {
        _stopping = true;
        _poller.Wake();
        if (_thread.Join(TimeSpan.FromSeconds(1)))
        {
            _poller.Dispose();
        }
    }

    private static Socket NewSocket() => new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };

    private void Run()
    {
        using var monitor = new LinkMonitor();
        using var batch = new ReceiveBatch();
        _poller.Add(monitor.Descriptor, LinksTag);
        var (followed, retryAt) = (_plan, TimeSpan.Zero);
        var announcer = new Announcer(listen: () => { }, announce: _ => retryAt = TimeSpan.Zero);
        for (var ready = 0; !_stopping; ready = _poller.Wait(Times.Earlier(retryAt, announcer.NextDeadline), _clock.Now))
        {
            announcer.Advance(_clock.Now);
            if ((ready & (1 << LinksTag)) != 0 || !ReferenceEquals(followed, _plan) || _clock.Now >= retryAt)
            {
                monitor.Drain((_, index) => announcer.Came(index ?? 0, _clock.Now));
                Report(Listen(followed = _plan));
                retryAt = Trouble is null ? TimeSpan.MaxValue : _clock.Now + Retry;
            }

            var count = _socket is null ? 0 : batch.Receive((int)_socket.Handle);
            for (var index = 0; index < count; index++)
            {
                var arrivedAt = _clock.Now - batch.AgeOf(index, DateTime.UtcNow);
                // A master sends to the group on its own cable, so that is as good as a broadcast.
                var origin = batch.OriginOf(index, ipv6: false);
                origin = batch.DestinationOf(index) == GroupAddress ? origin with { Local = Link.Everyone } : origin;
                Take(MultiSyncPacket.Read(batch.Packet(index)), origin, arrivedAt);
            }
        }

        _socket?.Dispose();
        _membership?.Dispose();
    }

    private void Report(string? trouble)
    {
        if (trouble is not null && trouble != Trouble)
        {
            _logger.Warning(trouble);
        }

        Trouble = trouble;
    }

    private string? Listen(BridgePlan plan)
    {
        try
        {
            _links = [.. Link.ReadAll().Where(link => plan.Config.ListensOn(link.Name))];
            _socket ??= Bind();
            Join();
            Greet();
            return null;
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            return PortTaken;
        }
        catch (Exception error) when (error is SocketException or NetworkInformationException or IOException)
        {
            return $"MultiSync may not arrive by multicast: {error.Message.TrimEnd('.')}. It is being retried.";
        }
    }

    private Socket Bind()
    {
        var socket = NewSocket();
        try
        {
            ReceiveBatch.Prepare(socket);
            socket.Bind(new IPEndPoint(IPAddress.Any, MultiSyncPacket.Port));
            _poller.Add((int)socket.Handle, SocketTag);
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>Leaving and joining makes the kernel tell the switch again. A packet that is missed meanwhile is made up by the next.</summary>
    private void Join()
    {
        _membership?.Dispose();
        _membership = NewSocket();
        foreach (var link in _links.Where(link => link.CanJoin))
        {
            _membership.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.AddMembership, new MulticastOption(Group, link.Index));
        }
    }

    private void Greet()
    {
        var greeted = new List<Link>();
        foreach (var link in _links.Where(link => link is { CanJoin: true, Addresses: [_, ..] }))
        {
            var address = link.Addresses[0].Address;
            _socket!.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.MulticastInterface, IPAddress.HostToNetworkOrder(link.Index));
            if (_greeted.Exists(known => known.Index == link.Index && known.Addresses[0].Address == address) || SayHello(address))
            {
                greeted.Add(link);
            }
        }

        _greeted = greeted;
    }

    private void Take(in MultiSyncPacket packet, in Origin origin, TimeSpan now)
    {
        if (Link.ReachedBy(origin, _links) is not { } link)
        {
            return;
        }

        Master = packet.Kind == MultiSyncKind.Position ? origin.Address : Master;
        _follower.Follow(packet, now);
        _answers = now < _answers.Until ? _answers : (now + TimeSpan.FromSeconds(1), 0);
        if (packet.Kind == MultiSyncKind.Discover && ++_answers.Count <= MostAnswersASecond)
        {
            // Whatever port it came from, the asker listens on MultiSync's own.
            var path = ReturnPath.Of((int)_socket!.Handle, origin with { Port = MultiSyncPacket.Port }, link, _links);
            path.Send(Ping(path.To.Local));
        }
    }

    private byte[] Ping(HostAddress own)
    {
        var plan = _plan;
        var channels = ShowChannels
            .Of(plan.Outputs)
            .SelectMany(output =>
                output.Value.Zip(output.Key.Settings.Segments, (first, segment) => (first - 1, first + segment.Channels - 2))
            );
        return PingWriter.Write(plan.Config.Name, "PixelBridge", Product.Version, own.V4, channels);
    }

    private bool SayHello(HostAddress own)
    {
        try
        {
            _socket!.SendTo(Ping(own), new IPEndPoint(Group, MultiSyncPacket.Port));
            return true;
        }
        catch (SocketException)
        {
            // The interface is down, and is greeted when it comes up.
            return false;
        }
    }
}
