using PixelBridge.Output.Driving;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Devices;
using PixelBridge.Service.Runtime.Discovery;
using PixelBridge.Service.Runtime.Receiving;
using PixelBridge.Service.Runtime.Routing;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Playback;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Runtime;

/// <summary>
/// The running engine, from sockets to devices. It owns their threads, and swaps in new plans. Only the control service acts on it.
/// Everything else reads it through <see cref="Snapshots.IBridgeReader"/>.
/// </summary>
internal sealed partial class Bridge : IPlanRunner, IDisposable
{
    private static readonly ServicePart ShowsPart = new("the starting of the idle list and MultiSync", LightsNeedIt: true);

    /// <summary>It is held while a plan is built or swapped in, and never while a disk is used.</summary>
    private readonly Lock _planLock = new();

    private readonly Inquiries _inquiries = new();
    private readonly PlanLoader _loader;
    private readonly MonotonicClock _clock;
    private readonly FailureGuard _guard;
    private readonly BoxChooser _chooser;
    private readonly FrameRelay _relay;
    private readonly DevicePool _pool;

    /// <summary>It is replaced on the receiving thread, so there it always matches what the choosers have.</summary>
    private volatile BuiltPlan _running;

    private volatile int _revision;
    private bool _showsFollowPlan;
    private bool _isStopped;

    /// <param name="showsFolder">Where the shows are, unless the config names a folder.</param>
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
        _loader = loader;
        _clock = clock;
        _guard = guard;
        var players = new ShowPlayers(role => NewPlayer(role, logger));
        _chooser = new BoxChooser(new BoxSources(players));
        _relay = new FrameRelay(_chooser, Events, _inquiries, () => clock.Now);
        Shows = new ShowRunner(showsFolder, players, new MergedLevels(Receiver), WakeReceivingThread, clock, guard, logger);
        _pool = new DevicePool(open, clock, guard);
        Loop = new ReceiveLoop(Receiver, new ChoosingAndRecording(_chooser, Shows.Recorder), clock, guard);
        Network = new NetworkKeeper(Loop, Receiver, _inquiries, IsFailing, clock, guard);
        _running = Build(plan);
        Commit(_running, runningBefore: _running);
    }

    public BridgePlan Plan => _running.Plan;

    /// <summary>How many plans have been applied.</summary>
    public int Revision => _revision;

    /// <summary>They are in the config's order.</summary>
    public LiveOutput[] Outputs => _running.Outputs;

    /// <summary>Only the receiving thread may use it.</summary>
    public Receiver Receiver => _relay.Receiver;

    public ReceiveLoop Loop { get; }

    public NetworkKeeper Network { get; }

    public ShowRunner Shows { get; }

    /// <summary>What senders have done, for the log.</summary>
    public EventQueue Events { get; } = new();

    /// <summary>Builds all that the plan needs on the caller's thread. The commit then swaps it in between two packets.</summary>
    public IPreparedPlan Prepare(BridgePlan plan)
    {
        lock (_planLock)
        {
            ObjectDisposedException.ThrowIf(_isStopped, this);
            try
            {
                return new PreparedPlan(this, Build(plan), _running);
            }
            catch
            {
                _pool.EndUnusedDrivers();
                throw;
            }
        }
    }

    /// <summary>Changes the choosers' sources on the receiving thread. When it returns, every output has chosen again.</summary>
    public void ChangeSources(Action<BoxChooser> change) =>
        Loop.Invoke(() =>
        {
            change(_chooser);
            _chooser.ChooseSoon();
            _chooser.Advance(_clock.Now);
        });

    /// <summary>
    /// Starts or ends tests, and fits the frames to them. No other change of a test or of the plan comes between the two.
    /// </summary>
    public void ChangeTests(Action<BoxChooser> change)
    {
        lock (_planLock)
        {
            ChangeSources(change);
            FitFramesToTests();
        }
    }

    /// <summary>
    /// A test may name a pixel past an output's end, and the output's frames then grow to reach it. This gives each output's frames the
    /// length that its test needs now. Tests also end by themselves, so the supervisor calls it too.
    /// </summary>
    public void FitFramesToTests()
    {
        lock (_planLock)
        {
            if (_isStopped || OutputsThatDoNotFitTheirTests().Length == 0)
            {
                return;
            }

            SwapIn(Build(Plan));

            // An edit has put these tests' pixels out of their devices' reach. The dark would be taken for the string's end.
            var outOfReach = OutputsThatDoNotFitTheirTests();
            ChangeSources(_ => Array.ForEach(outOfReach, output => output.Test.End()));
        }
    }

    /// <summary>
    /// Starts the idle list and MultiSync, if the last try failed. That can happen when the system has no thread to give.
    /// </summary>
    public void RetryShows()
    {
        lock (_planLock)
        {
            if (!_isStopped && !_showsFollowPlan)
            {
                ApplyPlanToShows();
            }

            Shows.RetryMultiSync();
        }
    }

    public void Dispose()
    {
        lock (_planLock)
        {
            if (_isStopped)
            {
                return;
            }

            // The shows stop after the receiving thread, so an output whose onStop is "hold" keeps its show's last picture.
            _isStopped = true;
            Network.Dispose();
            Loop.Dispose();
            _pool.Stop();
            Shows.Dispose();
            _inquiries.Dispose();
        }
    }

    private ShowPlayer NewPlayer(PlayerRole role, ILogger logger)
    {
        var log = new ShowLog(show => ShowPatch.Gaps(Plan, show), _guard, _clock, logger);
        return new ShowPlayer(role, log, new DecoderThreads(_guard), _clock, WakeReceivingThread);
    }

    private void WakeReceivingThread() => Loop.Nudge();

    private BuiltPlan Build(BridgePlan plan)
    {
        var highestTestPixels = Loop.Invoke(() =>
            _chooser.Outputs.ToDictionary(output => output.Engine.Plan.Settings.Wire, output => HighestTestPixel(output.Chooser))
        );
        var extended = _loader.ExtendForTests(plan, output => highestTestPixels.GetValueOrDefault(output.Wire));
        var devices = _pool.Prepare(extended);
        var engines = Array.ConvertAll(devices, device => device.Engine);
        return new BuiltPlan(plan, devices, Routes.For(plan, engines, _chooser, _clock.Now));
    }

    /// <param name="runningBefore">The plan that was running when this one was built.</param>
    private void Commit(BuiltPlan built, BuiltPlan runningBefore)
    {
        lock (_planLock)
        {
            if (_isStopped)
            {
                return;
            }

            // A test may have changed the frames' length while the config file was being written.
            var isCurrent = ReferenceEquals(runningBefore, _running);
            SwapIn(isCurrent ? built : Build(built.Plan));
            Network.Apply(built.Plan);
            ApplyPlanToShows();
            _revision++;
        }
    }

    private void SwapIn(BuiltPlan built)
    {
        Loop.Invoke(() =>
        {
            _relay.Switch(built.Routes, _clock.Now);
            Shows.Levels.Follow(built.Plan);
            _running = built;
        });
        _pool.Switch(built.Devices, built.Plan.Config.AlignLatch);
    }

    private void ApplyPlanToShows()
    {
        var idle = Loop.Invoke(Shows.Players.Idle.Snapshot);
        var byHand = Loop.Invoke(Shows.Players.ByHand.Snapshot);
        _showsFollowPlan = _guard.TryRun(ShowsPart, () => Shows.Apply(Plan, idle, byHand));
    }

    private OutputChooser[] OutputsThatDoNotFitTheirTests() =>
        Loop.Invoke(() => _chooser.Outputs.Select(output => output.Chooser).Where(output => !FitsItsTest(output)).ToArray());

    private bool FitsItsTest(OutputChooser output)
    {
        var plan = output.Engine.Plan;
        var extraPixelsNeeded = Math.Max(0, HighestTestPixel(output) - plan.Map.LitPixels);
        return plan.Settings.ExtraTestPixels == extraPixelsNeeded;
    }

    private int HighestTestPixel(OutputChooser output) => output.Test.PatternAt(_clock.Now)?.HighestPixel ?? 0;

    /// <summary>Whether a device that has pixels in this universe is failing. Art-Net's replies to a poll say so.</summary>
    private bool IsFailing(Universe universe) =>
        Outputs
            .Where(output => output.Driver.IsDown)
            .SelectMany(output => output.Plan.Map.Feeds)
            .Any(feed => feed.Id is UniverseFeedId id && id.Universe == universe.Number);

    private sealed class PreparedPlan(Bridge bridge, BuiltPlan built, BuiltPlan runningBefore) : IPreparedPlan
    {
        public void Commit() => bridge.Commit(built, runningBefore);

        public void Dispose()
        {
            lock (bridge._planLock)
            {
                bridge._pool.EndUnusedDrivers();
            }
        }
    }

    /// <summary>The work that the receiving thread does by the clock, between packets.</summary>
    private sealed class ChoosingAndRecording(BoxChooser chooser, Recorder recorder) : ITimedWork
    {
        public TimeSpan NextDeadline => Times.Earlier(chooser.NextDeadline, recorder.NextDeadline);

        public void Advance(TimeSpan now)
        {
            chooser.Advance(now);
            recorder.Advance(now);
        }
    }
}
