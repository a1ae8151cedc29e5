using System.Net.Sockets;
using PixelBridge.Output.Driving;
using PixelBridge.Protocol.MultiSync;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Shows.MultiSync;

/// <summary>
/// The MultiSync thread, which exists only while "multiSync" is on. It keeps the port open as interfaces come and go, and hands the
/// masters' packets to the follower. No public member throws: the thread opens every descriptor itself, and reports and retries
/// whatever fails.
/// </summary>
internal sealed class MultiSyncRemote : IDisposable
{
    public static readonly string PortTaken =
        $"UDP port {MultiSyncPacket.Port} is in use by another program, so no MultiSync master can be followed. "
        + $"Find it with 'sudo ss -ulpn sport = :{MultiSyncPacket.Port}' and stop it; fppd is the usual one.";

    private const int LinksTag = 0;
    private const int PortTag = 1;

    private static readonly ServicePart Part = new("the MultiSync remote", LightsNeedIt: true);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(1);

    private readonly Follower _follower;
    private readonly MonotonicClock _clock;
    private readonly FailureGuard _guard;
    private readonly ILogger _logger;
    private readonly Lock _starting = new();

    /// <summary>The thread waits on this while it cannot have a poller, because this needs no descriptor.</summary>
    private readonly Wakeup _retryWakeup = new();
    private Thread? _thread;
    private volatile Poller? _poller;
    private volatile BridgePlan _plan;
    private volatile bool _isStopping;
    private volatile MultiSyncSnapshot _snapshot = MultiSyncSnapshot.Empty;

    public MultiSyncRemote(BridgePlan plan, Follower follower, MonotonicClock clock, FailureGuard guard, ILogger logger)
    {
        _plan = plan;
        _follower = follower;
        _clock = clock;
        _guard = guard;
        _logger = logger;
        StartIfNeeded();
    }

    /// <summary>Any thread may read this. It is the same object until something in it changes.</summary>
    public MultiSyncSnapshot Snapshot => _snapshot;

    public void Apply(BridgePlan plan)
    {
        _plan = plan;
        StartIfNeeded();
        Wake();
    }

    /// <summary>The system can refuse a new thread, and then nothing here can try again. So the supervisor calls this regularly.</summary>
    public void StartIfNeeded()
    {
        lock (_starting)
        {
            if (_thread is not null || _isStopping)
            {
                return;
            }

            try
            {
                _thread = _guard.StartThread("multisync", Part, realTime: false, Run);
            }
            catch (Exception error)
            {
                _guard.Report(Part, error);
                Report(CannotListen("The system has refused a new thread"));
            }
        }
    }

    public void Dispose()
    {
        lock (_starting)
        {
            _isStopping = true;
        }

        _follower.Close();
        Wake();
        _thread?.Join(LongestStop);
    }

    private static MultiSyncTrouble CannotListen(string reason) =>
        new(
            $"No MultiSync master can be followed: {reason.TrimEnd('.')}. It is being retried. If this lasts, restart the service.",
            NothingCanBeFollowed: true
        );

    private void Wake()
    {
        _retryWakeup.Signal();
        _poller?.Wake();
    }

    private void Run()
    {
        while (!_isStopping)
        {
            try
            {
                OpenAndServe();
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                ReportAndWait(new MultiSyncTrouble(PortTaken, NothingCanBeFollowed: true));
            }
            catch (Exception error) when (MultiSyncPort.IsNetworkError(error))
            {
                ReportAndWait(CannotListen(error.Message));
            }
        }
    }

    private void ReportAndWait(MultiSyncTrouble trouble)
    {
        _follower.Masters.Advance(_clock.Now);
        PublishMasters();
        Report(trouble);
        _retryWakeup.Wait(RetryInterval);
    }

    private void OpenAndServe()
    {
        using var poller = new Poller();
        _poller = poller;
        using var linkMonitor = new LinkMonitor();
        using var port = new MultiSyncPort();
        using var batch = new ReceiveBatch();
        poller.Add(linkMonitor.Descriptor, LinksTag);
        poller.Add(port.Descriptor, PortTag);

        BridgePlan? appliedPlan = null;
        var refreshAt = TimeSpan.Zero;
        var announcer = new Announcer(listen: () => { }, announce: _ => refreshAt = TimeSpan.Zero);
        Action<LinkNews, int> noteLinkNews = (_, index) => announcer.Schedule(index, _clock.Now);
        var linksHaveChanged = false;
        while (!_isStopping)
        {
            announcer.Advance(_clock.Now);
            var plan = _plan;
            if (linksHaveChanged || !ReferenceEquals(plan, appliedPlan) || _clock.Now >= refreshAt)
            {
                linkMonitor.Drain(noteLinkNews);
                _follower.Restrict(plan.Config.Shows.MultiSyncFrom, _clock.Now);
                var trouble = Refresh(port, plan);
                Report(trouble);
                refreshAt = trouble is null ? TimeSpan.MaxValue : _clock.Now + RetryInterval;
                appliedPlan = plan;
            }

            ReadPackets(port, batch, plan);
            _follower.Masters.Advance(_clock.Now);
            PublishMasters();

            var deadline = Times.Earlier(refreshAt, Times.Earlier(announcer.NextDeadline, _follower.Masters.NextDeadline));
            var readable = poller.Wait(deadline, _clock.Now);
            linksHaveChanged = (readable & (1 << LinksTag)) != 0;
        }
    }

    /// <returns>Null when all is well.</returns>
    private static MultiSyncTrouble? Refresh(MultiSyncPort port, BridgePlan plan)
    {
        try
        {
            port.Refresh(plan);
            return null;
        }
        catch (Exception error) when (MultiSyncPort.IsNetworkError(error))
        {
            if (!port.HasLinks)
            {
                return CannotListen(error.Message);
            }

            var message = $"MultiSync may not arrive by multicast: {error.Message.TrimEnd('.')}. It is being retried.";
            return new MultiSyncTrouble(message, NothingCanBeFollowed: false);
        }
    }

    private void ReadPackets(MultiSyncPort port, ReceiveBatch batch, BridgePlan plan)
    {
        var count = batch.Receive(port.Descriptor);

        // Both clocks are read before any packet is followed, because following may wait for the disk.
        var readAt = _clock.Now;
        var readAtUtc = DateTime.UtcNow;
        for (var index = 0; index < count; index++)
        {
            var origin = MultiSyncPort.OriginOf(batch, index);
            if (port.LinkOf(origin) is not { } link)
            {
                continue;
            }

            var packet = MultiSyncPacket.Read(batch.Packet(index));
            var arrivedAt = readAt - batch.AgeOf(index, readAtUtc);
            if (packet.Kind == MultiSyncKind.Discover)
            {
                port.AnswerDiscovery(origin, link, plan, arrivedAt);
            }
            else
            {
                _follower.Follow(packet, origin.Address, arrivedAt);
            }
        }
    }

    private void PublishMasters()
    {
        var masters = _follower.Masters;
        if (masters.Master != _snapshot.Master || masters.Rival != _snapshot.Rival)
        {
            _snapshot = _snapshot with { Master = masters.Master, Rival = masters.Rival };
        }
    }

    private void Report(MultiSyncTrouble? trouble)
    {
        if (trouble == _snapshot.Trouble)
        {
            return;
        }

        _snapshot = _snapshot with { Trouble = trouble };
        if (trouble is not null)
        {
            _logger.Warning(trouble.Message);
        }
    }
}
