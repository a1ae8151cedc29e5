using PixelBridge.Output.Driving;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Runtime.Discovery;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Runtime;

/// <summary>
/// The thread that keeps sockets and multicast groups matched to the plan and to whatever interfaces exist, and sends replies.
/// It does all the slow network work, so that the receiving thread does none.
/// </summary>
internal sealed class NetworkKeeper : IDisposable
{
    /// <summary>Senders choose these, so their number is bounded.</summary>
    private const int MostSyncAddresses = 64;

    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(1);

    /// <summary>However fast senders change, this thread comes round no faster.</summary>
    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(20);

    private readonly ReceiveLoop _loop;
    private readonly Receiver _receiver;
    private readonly Inquiries _inquiries;
    private readonly MonotonicClock _clock;
    private readonly Listeners _listeners;
    private readonly Responder _responder;
    private readonly Announcer _announcer;
    private readonly LinkMonitor _monitor = new();
    private readonly Memberships _memberships = new();
    private readonly Lock _lock = new();
    private readonly Thread _thread;
    private HashSet<Universe> _syncAddresses = [];
    private HashSet<Universe> _scratch = [];
    private BridgePlan? _plan;
    private Link[]? _links;
    private TimeSpan _retryAt = TimeSpan.MaxValue;
    private volatile bool _stopping;

    public NetworkKeeper(
        ReceiveLoop loop,
        Receiver receiver,
        Inquiries inquiries,
        Func<Universe, bool> isFailing,
        MonotonicClock clock,
        FailureGuard guard
    )
    {
        (_loop, _receiver, _inquiries, _clock) = (loop, receiver, inquiries, clock);
        _listeners = new Listeners(loop);
        _responder = new Responder(receiver.Node, isFailing, inquiries, _listeners, clock);
        _announcer = new Announcer(() => SwapFlows(Arrivals.RoomForFlows()), interfaces => Announce(interfaces, SwapFlows(null)!));
        inquiries.Poller.Add(_monitor.Descriptor, 0);
        _thread = guard.StartThread("network", new ServicePart("the network thread", LightsNeedIt: true), realTime: false, Run);
    }

    /// <summary>What has failed, and is being retried.</summary>
    public IReadOnlyList<Finding> Troubles { get; private set; } = [];

    /// <summary>
    /// Differs when a link or a trouble does, and not merely because they have been listed anew, as they are at each retry of a port
    /// and whenever a router repeats an IPv6 address.
    /// </summary>
    public string Condition { get; private set; } = "";

    public IReadOnlyList<Link> Links => _links ?? [];

    public long KernelDrops => _listeners.KernelDrops;

    /// <summary>Returns when the ports are open and the groups joined, or are known not to be.</summary>
    public void Apply(BridgePlan plan)
    {
        lock (_lock)
        {
            _plan = plan;
            _responder.Apply(plan);
            Reconcile(plan);
        }

        _inquiries.NodeChanged(_clock.Now);
    }

    public void Dispose()
    {
        _stopping = true;
        _inquiries.Poller.Wake();
        _thread.Join();
        _listeners.Dispose();
        _memberships.Dispose();
        _monitor.Dispose();
    }

    private void Run()
    {
        while (!_stopping)
        {
            var due = Times.Earlier(_inquiries.NextDeadline, _announcer.NextDeadline);
            var linksChanged = _inquiries.Poller.Wait(Times.Earlier(due, _retryAt), _clock.Now) != 0;
            lock (_lock)
            {
                if (linksChanged)
                {
                    _monitor.Drain(Follow);
                    _links = null;
                }

                _announcer.Advance(_clock.Now);
                if ((SyncAddressesChanged() || linksChanged || _clock.Now >= _retryAt) && _plan is not null)
                {
                    Reconcile(_plan);
                }

                _responder.SendDue(_links);
            }

            Thread.Sleep(Pace);
        }
    }

    private void Follow(LinkNews news, int? index)
    {
        if (news == LinkNews.Deleted)
        {
            _memberships.Forget(index);
            return;
        }

        _announcer.Came(index!.Value, _clock.Now);
        if (news == LinkNews.CarrierBack)
        {
            Announce(new HashSet<int> { index.Value }, []);
        }
    }

    private void Announce(IReadOnlySet<int> interfaces, IEnumerable<Flow> flows)
    {
        _memberships.Announce(interfaces, flows);
        _retryAt = _clock.Now;
    }

    private HashSet<Flow>? SwapFlows(HashSet<Flow>? flows)
    {
        _loop.Invoke(() => (flows, _loop.Arrivals.Flows) = (_loop.Arrivals.Flows, flows));
        return flows;
    }

    private bool SyncAddressesChanged()
    {
        _inquiries.Acknowledge();
        _scratch.Clear();
        _receiver.CollectSyncAddresses(_scratch, MostSyncAddresses);
        (_syncAddresses, _scratch) = (_scratch, _syncAddresses);
        return !_syncAddresses.SetEquals(_scratch);
    }

    private void Reconcile(BridgePlan plan)
    {
        var troubles = KeepGroups(plan);
        var (failures, granted) = _listeners.Keep(plan);
        troubles.AddRange(failures.Select(failure => NetworkFindings.Udp(failure.Spec, failure.Error, plan)));
        _retryAt = troubles.Count == 0 ? TimeSpan.MaxValue : _clock.Now + Retry;
        var needed = ReceiveBuffer.NeededFor(plan);
        if (granted < needed)
        {
            troubles.Add(NetworkFindings.SmallBuffer(granted, needed));
        }

        var links = Links.Select(link => $"{link.Name} {link.IsUp} {string.Join(' ', link.Addresses)}");
        (Troubles, Condition) = (troubles, string.Join('\n', links.Concat(troubles.Select(trouble => trouble.Message))));
    }

    private List<Finding> KeepGroups(BridgePlan plan)
    {
        var (names, sacn) = (plan.Config.Interfaces, plan.Config.Sacn);
        _loop.Interfaces = names.Count == 0 ? null : [.. names.Select(Libc.InterfaceIndex)];
        string? failure = null;
        if ((_links ??= Link.TryReadAll(out failure)) is not { } all)
        {
            return [NetworkFindings.Unlisted(failure!)];
        }

        var links = all.Where(link => plan.Config.ListensOn(link.Name)).ToArray();
        bool[] families = sacn.Ipv6 ? [false, true] : [false];
        var failures = _memberships.Keep([
            .. from link in links
            where link.CanJoin && sacn.Enabled
            from ipv6 in families
            from universe in plan.Universes.Select(patch => patch.Universe).Concat(_syncAddresses)
            where universe.IsSacn
            select new Membership(link.Index, ipv6, universe),
        ]);
        return
        [
            .. from failed in failures
            join link in links on failed.Membership.Interface equals link.Index
            select NetworkFindings.NotJoined(link.Name, failed.Membership.Ipv6, failed.Error, plan),
        ];
    }
}
