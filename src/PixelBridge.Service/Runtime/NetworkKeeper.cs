using PixelBridge.Output.Driving;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Runtime.Discovery;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Runtime;

/// <summary>
/// The network thread. It keeps the sockets and multicast groups matched to the plan and to whatever interfaces exist, and it sends the
/// replies to discovery. It does all the slow network work, so that the receiving thread does none.
/// </summary>
internal sealed class NetworkKeeper : IDisposable
{
    /// <summary>Senders choose their sync addresses, so the number that we follow must be bounded.</summary>
    private const int MostSyncAddresses = 64;

    private const int LinkMonitorTag = 0;

    private static readonly ServicePart ThreadPart = new("the network thread", LightsNeedIt: true);
    private static readonly ServicePart GroupsPart = new("the joining of multicast groups", LightsNeedIt: true);
    private static readonly ServicePart PortsPart = new("the opening of ports", LightsNeedIt: true);
    private static readonly ServicePart RepliesPart = new("the replies to discovery", LightsNeedIt: false);

    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    /// <summary>The thread rests for this long after each piece of work, however fast senders come and go.</summary>
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(20);

    private readonly ReceiveLoop _loop;
    private readonly Receiver _receiver;
    private readonly Inquiries _inquiries;
    private readonly MonotonicClock _clock;
    private readonly FailureGuard _guard;
    private readonly Listeners _listeners;
    private readonly Responder _responder;
    private readonly Announcer _announcer;
    private readonly LinkMonitor _monitor = new();
    private readonly Memberships _memberships = new();
    private readonly Thread _thread;
    private volatile NetworkSnapshot _published = new();
    private volatile bool _stopping;

    /// <summary>This lock guards the fields below, and the listeners, memberships, responder and announcer.</summary>
    private readonly Lock _lock = new();

    /// <summary>The next snapshot. Each step of <see cref="Reconcile"/> writes down its result here.</summary>
    private NetworkSnapshot _state = new();
    private BridgePlan? _plan;
    private HashSet<Universe> _syncAddresses = [];
    private bool _linksAreOutdated = true;
    private TimeSpan _reconcileAt = TimeSpan.MaxValue;

    /// <param name="isFailing">Says whether an output on a universe is not reaching its pixels. The network thread calls it.</param>
    public NetworkKeeper(
        ReceiveLoop loop,
        Receiver receiver,
        Inquiries inquiries,
        Func<Universe, bool> isFailing,
        MonotonicClock clock,
        FailureGuard guard
    )
    {
        _loop = loop;
        _receiver = receiver;
        _inquiries = inquiries;
        _clock = clock;
        _guard = guard;
        _listeners = new Listeners(loop);
        _responder = new Responder(loop, receiver.Node, isFailing, inquiries, _listeners, clock);
        _announcer = new Announcer(StartNotingFlows, AnnounceWithNotedFlows);
        inquiries.Poller.Add(_monitor.Descriptor, LinkMonitorTag);
        _thread = guard.StartThread("network", ThreadPart, realTime: false, Run);
    }

    /// <summary>Any thread may call it, the receiving thread too. It does not wait for network work.</summary>
    public NetworkSnapshot Snapshot() => _published with { KernelDrops = _listeners.KernelDrops };

    /// <summary>
    /// Returns when the ports are open and the groups are joined, or are known not to be. It never throws: what fails is listed in the
    /// snapshot, and is retried every second. The receiving thread must not call it.
    /// </summary>
    public void Apply(BridgePlan plan)
    {
        lock (_lock)
        {
            if (_stopping)
            {
                return;
            }

            _plan = plan;
            Reconcile(plan);
        }

        // This also wakes the thread, which may have a retry to wait for now.
        _inquiries.NodeChanged(_clock.Now);
    }

    public void Dispose()
    {
        _stopping = true;
        _inquiries.Poller.Wake();
        _thread.Join();
        lock (_lock)
        {
            _listeners.Dispose();
            _memberships.Dispose();
            _monitor.Dispose();
        }
    }

    private void Run()
    {
        while (!_stopping)
        {
            var hasLinkNews = _inquiries.Poller.Wait(NextDeadline(), _clock.Now) != 0;
            _inquiries.Acknowledge();
            lock (_lock)
            {
                DoWhatIsDue(hasLinkNews);
            }

            Thread.Sleep(Rest);
        }
    }

    private TimeSpan NextDeadline()
    {
        lock (_lock)
        {
            if (_plan is null)
            {
                return TimeSpan.MaxValue;
            }

            var upkeep = Times.Earlier(_reconcileAt, _announcer.NextDeadline);
            return Times.Earlier(upkeep, _inquiries.NextDeadline);
        }
    }

    private void DoWhatIsDue(bool hasLinkNews)
    {
        if (hasLinkNews)
        {
            _linksAreOutdated = true;
            ReconcileSoon();
            _monitor.Drain(FollowLinkNews);
        }

        if (_plan is not { } plan)
        {
            return;
        }

        _announcer.Advance(_clock.Now);
        FollowSyncAddresses();
        if (_clock.Now >= _reconcileAt)
        {
            Reconcile(plan);
        }

        _guard.TryRun(RepliesPart, () => _responder.SendDue(plan, [.. _state.Links]));
    }

    private void ReconcileSoon() => _reconcileAt = _clock.Now;

    private void FollowLinkNews(LinkNews news, int interfaceIndex)
    {
        switch (news)
        {
            case LinkNews.Lost:
                _memberships.LeaveAll();
                break;
            case LinkNews.Deleted:
                _memberships.LeaveAllOn(interfaceIndex);
                break;
            case LinkNews.Ready:
                _announcer.Schedule(interfaceIndex, _clock.Now);
                break;
            case LinkNews.CarrierBack:
                // Nothing was arriving, so the first announcement need not wait to hear who is sending.
                _announcer.Schedule(interfaceIndex, _clock.Now);
                Announce(new HashSet<int> { interfaceIndex }, flows: []);
                break;
        }
    }

    private void StartNotingFlows()
    {
        // The set is made here, because it is too large to make between two packets.
        var flows = Arrivals.NewFlowSet();
        _loop.Invoke(() => _loop.Arrivals.StartNotingFlows(flows));
    }

    private void AnnounceWithNotedFlows(IReadOnlySet<int> interfaces) => Announce(interfaces, _loop.Invoke(_loop.Arrivals.StopNotingFlows));

    private void Announce(IReadOnlySet<int> interfaces, IEnumerable<Flow> flows)
    {
        // Announcing leaves a group and joins it again. If that join fails, reconciling retries it.
        ReconcileSoon();
        _memberships.Announce(interfaces, flows);
    }

    private void FollowSyncAddresses()
    {
        var addresses = new HashSet<Universe>();
        _loop.Invoke(() => _receiver.CollectSyncAddresses(addresses, MostSyncAddresses));
        if (!addresses.SetEquals(_syncAddresses))
        {
            _syncAddresses = addresses;
            ReconcileSoon();
        }
    }

    /// <summary>Makes the groups and the ports what the plan wants. A failure of one does not keep the other from being done.</summary>
    private void Reconcile(BridgePlan plan)
    {
        var groupsAreDone = _guard.TryRun(GroupsPart, () => KeepGroups(plan));
        var portsAreDone = _guard.TryRun(PortsPart, () => KeepPorts(plan));
        var allIsWell = groupsAreDone && portsAreDone && !_state.HasFailures;
        _reconcileAt = allIsWell ? TimeSpan.MaxValue : _clock.Now + RetryInterval;

        if (!_state.IsInSameConditionAs(_published))
        {
            _state = _state with { Revision = _state.Revision + 1 };
        }

        _published = _state;
    }

    private void KeepGroups(BridgePlan plan)
    {
        if (_linksAreOutdated)
        {
            ListLinks();
        }

        var failures = _memberships.Keep(WantedGroups(plan));
        _state = _state with { FailedGroups = failures };
    }

    /// <summary>If they cannot be listed, the last list stays in use, so that no group is left for want of a descriptor.</summary>
    private void ListLinks()
    {
        var links = Link.TryReadAll(out var error);
        _linksAreOutdated = links is null;
        _state = _state with { Links = links ?? _state.Links, ListingError = error };
    }

    private HashSet<Membership> WantedGroups(BridgePlan plan)
    {
        var sacn = plan.Config.Sacn;
        if (!sacn.Enabled)
        {
            return [];
        }

        var patched = plan.Universes.Select(patch => patch.Universe);
        var universes = patched.Concat(_syncAddresses).Where(universe => universe.IsSacn).ToArray();
        var links = _state.Links.Where(link => link.CanJoin && plan.Config.ListensOn(link.Name));
        var groups = new HashSet<Membership>();
        foreach (var link in links)
        {
            groups.UnionWith(universes.Select(universe => new Membership(link.Index, Ipv6: false, universe)));
            if (sacn.Ipv6)
            {
                groups.UnionWith(universes.Select(universe => new Membership(link.Index, Ipv6: true, universe)));
            }
        }

        return groups;
    }

    private void KeepPorts(BridgePlan plan)
    {
        var taken = InterfacesTakenBy(plan.Config);
        _loop.TakenInterfaces = taken;
        _state = _state with { TakenInterfaces = taken };

        var failures = _listeners.Keep(ListenerSpec.For(plan));
        var needed = ReceiveBuffer.NeededFor(plan);
        var granted = _listeners.AskForBuffers(Math.Max(needed, ReceiveBuffer.LeastAskedFor));
        _state = _state with { FailedPorts = failures, GrantedBufferBytes = granted, NeededBufferBytes = needed };
    }

    /// <summary>The kernel is asked through a socket that is already open, so this works even when there are no descriptors left.</summary>
    private InterfaceFilter InterfacesTakenBy(BridgeConfig config)
    {
        if (config.Interfaces.Count == 0)
        {
            return InterfaceFilter.All;
        }

        var indexes = config.Interfaces.Select(name => InterfaceQueries.IndexOf(_monitor.Descriptor, name));
        return InterfaceFilter.Only(indexes.OfType<int>());
    }
}
