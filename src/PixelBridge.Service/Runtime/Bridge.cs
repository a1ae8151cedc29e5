using PixelBridge.Output.Driving;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime.Devices;
using PixelBridge.Service.Runtime.Discovery;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Runtime;

/// <summary>Packets in, pixels out: the running service, whose plan can be swapped at any time.</summary>
internal sealed class Bridge : IDisposable
{
    private readonly Lock _lock = new();
    private readonly Inquiries _inquiries = new();
    private readonly FrameRelay _relay;
    private readonly DevicePool _pool;
    private readonly PlanLoader _loader;
    private bool _stopped;

    /// <param name="showsFolder">Where the shows are unless the config names a folder.</param>
    public Bridge(
        BridgePlan plan,
        PlanLoader loader,
        Func<DevicePlan, IPixelPort> open,
        string showsFolder,
        MonotonicClock clock,
        FailureGuard guard,
        ILogger logger
    )
    {
        (Plan, _loader, Clock, Guard) = (plan, loader, clock, guard);
        _relay = new FrameRelay(Events, _inquiries, () => clock.Now);
        Shows = new ShowRunner(showsFolder, new MergedLevels(Receiver), () => Loop!.Nudge(), clock, guard, logger);
        Loop = new ReceiveLoop(Receiver, Shows, clock, guard);
        _pool = new DevicePool(open, clock, guard);
        Network = new NetworkKeeper(Loop, Receiver, _inquiries, IsFailing, clock, guard);
        Apply(plan);
    }

    public BridgePlan Plan { get; private set; }

    /// <summary>How many plans have been applied.</summary>
    public int Revision { get; private set; }

    public MonotonicClock Clock { get; }

    public FailureGuard Guard { get; }

    /// <summary>For reading only.</summary>
    public Receiver Receiver => _relay.Receiver;

    public ReceiveLoop Loop { get; }

    public NetworkKeeper Network { get; }

    public ShowRunner Shows { get; }

    public EventQueue Events { get; } = new();

    public LiveDevice[] Devices => _pool.Devices;

    public LiveOutput[] Outputs => _pool.Outputs;

    public bool IsBlackedOut => _pool.IsBlackedOut;

    /// <summary>Everything is built on the caller's thread, and then swapped in between two packets.</summary>
    public void Apply(BridgePlan plan)
    {
        lock (_lock)
        {
            if (_stopped)
            {
                return;
            }

            var devices = Connect(plan);
            Network.Apply(plan);
            _pool.Switch(plan, devices);
            Shows.Apply(plan);
            (Plan, Revision) = (plan, Revision + 1);
        }
    }

    /// <summary>Starts and ends test patterns. An output's frames grow to reach the pixel that its test names, until that ends.</summary>
    /// <param name="tests">By the output's name. Null hands back to the console.</param>
    public void Test(IReadOnlyDictionary<string, TestPattern?> tests)
    {
        lock (_lock)
        {
            foreach (var output in Outputs.Where(output => tests.ContainsKey(output.Name)))
            {
                output.Engine.Test(tests[output.Name]);
                output.Engine.Locate(TimeSpan.MinValue);
            }

            FitToTests();
        }
    }

    /// <summary>Darkens every output, and ends the tests. It holds through edits, and later tests show over it.</summary>
    public void Blackout(bool on)
    {
        lock (_lock)
        {
            _pool.Blackout(on);
            if (on)
            {
                Test(Outputs.ToDictionary(output => output.Name, TestPattern? (_) => null));
            }
        }
    }

    /// <summary>Gives each output's frames the length that its test needs now. Tests also end by themselves, so call it often.</summary>
    public void FitToTests()
    {
        var (now, allFit) = (Clock.Now, true);
        foreach (var output in Outputs)
        {
            allFit &= output.FitsTestAt(now);
        }

        if (!allFit)
        {
            Refit();
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _stopped = true;
            Network.Dispose();
            Loop.Dispose();
            _pool.Stop();
            Shows.Dispose();
            _inquiries.Dispose();
        }
    }

    private void Refit()
    {
        lock (_lock)
        {
            if (_stopped)
            {
                return;
            }

            var now = Clock.Now;
            _pool.Switch(Plan, Connect(Plan));

            // An edit has put the pixel out of the device's reach. The dark would be taken for the string's end, so the test ends.
            foreach (var output in Outputs.Where(output => !output.FitsTestAt(now)))
            {
                output.Engine.Test(null);
            }
        }
    }

    private int HighestTestPixelOf(OutputSettings output) => _pool.TestOn(output)?.HighestPixel ?? 0;

    /// <summary>Makes the plan's devices, and leads packets and shows to them.</summary>
    private LiveDevice[] Connect(BridgePlan plan)
    {
        var devices = _pool.Prepare(_loader.ExtendForTests(plan, HighestTestPixelOf));
        var engines = Array.ConvertAll(devices, device => device.Engine);
        var (groups, switchShows) = (DeviceGroup.For(plan, engines), Shows.Prepare(plan, engines));
        Loop.Invoke(() =>
        {
            _relay.Switch(plan.Config.Rules, groups, Clock.Now);
            switchShows();
        });
        return devices;
    }

    private bool IsFailing(Universe universe)
    {
        foreach (var output in Outputs)
        {
            foreach (var feed in output.Driver.IsDown ? output.Plan.Map.Feeds : [])
            {
                if (feed.Id is UniverseFeedId id && id.Universe == universe.Number)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
