using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Discovery;
using PixelBridge.Service.Runtime.Receiving;
using PixelBridge.Service.Runtime.Routing;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Library;
using PixelBridge.Service.Shows.Playback;
using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Tests;

/// <summary>
/// The players and the choosers with no threads, on a fake clock, with real files and outputs. The first level of the first output is
/// written down each time that it changes.
/// </summary>
internal sealed class Theatre : ILogger, IDecoderRunner, IDisposable
{
    private readonly FakeTimeProvider _time = new();
    private readonly MonotonicClock _clock;
    private readonly TempFolder _files = new();
    private readonly Inquiries _inquiries = new();
    private readonly ShowLibrary _library;
    private readonly IdleList _idleList;

    /// <summary>Each decoder, with the time at which it has asked to be called again.</summary>
    private readonly Dictionary<ShowDecoder, TimeSpan> _decoders = [];
    private BridgePlan _plan = null!;
    private bool _woken;

    public Theatre(params string[] outputs)
    {
        _clock = new MonotonicClock(_time);
        Guard = new FailureGuard(_clock, this);
        Folder = new ShowFolder(_files.Path);
        Players = new ShowPlayers(role =>
        {
            var log = new ShowLog(show => ShowPatch.Gaps(_plan, show), Guard, _clock, this);
            return new ShowPlayer(role, log, this, _clock, () => _woken = true);
        });
        Chooser = new BoxChooser(new BoxSources(Players));
        Relay = new FrameRelay(Chooser, new EventQueue(), _inquiries, () => Now);
        _idleList = new IdleList(Players.Idle);

        // The library has a real thread, so its time limits get a clock that stands still.
        var diskTime = new FakeTimeProvider();
        var disk = new ShowDisk(Guard, new MonotonicClock(diskTime), diskTime);
        _library = new ShowLibrary(disk, new Recorder((_, _) => { }, () => { }, disk, Guard, this), diskTime, this);
        Patch(outputs.Length == 0 ? ["'pixels': 2"] : outputs);
    }

    public ShowFolder Folder { get; }

    public FailureGuard Guard { get; }

    public ShowPlayers Players { get; }

    public BoxChooser Chooser { get; }

    public FrameRelay Relay { get; }

    public IEnumerable<ShowDecoder> Decoders => _decoders.Keys;

    public TimeSpan Now => _clock.Now;

    public List<string> Log { get; } = [];

    public List<(double Ms, int Level)> Changes { get; } = [];

    public int[] Levels => [.. Changes.Select(change => change.Level)];

    public int Level => Pixels()[0];

    /// <summary>While true the decoders get no turn, as when the disk stalls.</summary>
    public bool DiskStalls { get; set; }

    /// <summary>While true a decoder gets a turn only when it has asked for one or has been woken, as on its own thread.</summary>
    public bool DecodersSleep { get; set; }

    public DeviceEngine[] Devices { get; private set; } = [];

    public OutputEngine Output(int index = 0) => Chooser.Outputs[index].Engine;

    public OutputChooser Sources(int output = 0) => Chooser.Outputs[output].Chooser;

    public byte[] Pixels(int output = 0) => Output(output).Pixels;

    public void Patch(params string[] outputs)
    {
        _plan = PlanOf(ConfigOf("", outputs));
        Devices = Paper.Engines(_plan);
        Relay.Switch(Routes.For(_plan, Devices, Chooser, Now), Now);
        Note();
    }

    public void Store(string name, FseqFile file) => Store(name, file.ToBytes());

    public void Store(string name, byte[] bytes)
    {
        File.WriteAllBytes(_files["draft"], bytes);
        File.Move(_files["draft"], _files[name], overwrite: true);
    }

    public void Play(string name, bool? loop = null, double? atMs = null, bool? paused = null)
    {
        var order = new PlayOrder(name, loop, atMs is { } at ? TimeSpan.FromMilliseconds(at) : null, paused);
        _library.CheckPlayableAsync(Folder, name, order.At ?? TimeSpan.Zero, CancellationToken.None).GetAwaiter().GetResult();
        Players.ByHand.Play(order.ToPlaylist(Folder, Players.ByHand.Snapshot()));
        Run(0);
    }

    public void Idle(params string[] names)
    {
        _idleList.Follow(Folder, names, Players.Idle.Snapshot().Playing);
        Run(0);
    }

    public void Console(int level, int output = 0) => Console(Fill(level, 512), output);

    public void Console(byte[] levels, int output = 0)
    {
        var sources = Sources(output);
        sources.Console.NoteHeard(Now);
        Array.ForEach(Output(output).Plan.Map.Feeds, feed => sources.Console.CopyLevels(feed, levels));
        Chooser.ChooseAfterFrame(sources, Now, Now);
        Array.ForEach(Devices, device => device.ShowStaged(Now));
        _woken = true;
        Run(0);
    }

    /// <summary>Changes a source, as the control service does.</summary>
    public void Change(Action<OutputChooser> change, int output = 0)
    {
        change(Sources(output));
        Chooser.ChooseSoon();
        Run(0);
    }

    /// <summary>Lets time pass, and wakes each part only when it has asked to be woken.</summary>
    public void Run(double milliseconds)
    {
        var end = Now + TimeSpan.FromMilliseconds(milliseconds);
        WakeEagerDecoders();
        for (var turns = 0; ; turns++)
        {
            Assert.True(turns < 1_000_000, "The player spins.");
            if (!DiskStalls)
            {
                RunDecoders();
            }

            if (_woken || Now >= Chooser.NextDeadline)
            {
                _woken = false;
                var framesBefore = Players.All.Sum(player => player.FramesShown);
                Chooser.Advance(Now);
                if (Players.All.Sum(player => player.FramesShown) != framesBefore)
                {
                    WakeEagerDecoders();
                }

                continue;
            }

            Note();
            if (Now >= end)
            {
                return;
            }

            IEnumerable<TimeSpan> decoders = DecodersSleep && !DiskStalls ? _decoders.Values : [];
            _time.Advance(Devices.Select(device => device.DueAt).Concat(decoders).Append(Chooser.NextDeadline).Append(end).Min() - Now);
            WakeEagerDecoders();
        }
    }

    /// <summary>Lets time pass with no thread on the CPU.</summary>
    public void Stall(double milliseconds) => _time.Advance(TimeSpan.FromMilliseconds(milliseconds));

    public void Dispose()
    {
        foreach (var decoder in _decoders.Keys)
        {
            decoder.Dispose();
        }

        _inquiries.Dispose();
        _files.Dispose();
    }

    Action IDecoderRunner.Start(ShowDecoder decoder)
    {
        _decoders[decoder] = TimeSpan.Zero;
        return () => _decoders[decoder] = TimeSpan.Zero;
    }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    void ILogger.Log<TState>(LogLevel level, EventId id, TState state, Exception? error, Func<TState, Exception?, string> format) =>
        Log.Add(format(state, error));

    private void WakeEagerDecoders()
    {
        foreach (var decoder in DecodersSleep ? [] : _decoders.Keys.ToArray())
        {
            _decoders[decoder] = TimeSpan.Zero;
        }
    }

    private void RunDecoders()
    {
        foreach (var (decoder, dueAt) in _decoders.ToArray())
        {
            if (decoder.IsCancelled)
            {
                decoder.Dispose();
                _decoders.Remove(decoder);
            }
            else if (Now >= dueAt)
            {
                var wait = decoder.FillQueue();
                _decoders[decoder] = wait == TimeSpan.MaxValue ? wait : Now + wait;
            }
        }
    }

    private void Note()
    {
        Array.ForEach(Devices, device => device.Take(Now));
        if (Level != (Changes.Count == 0 ? 0 : Changes[^1].Level))
        {
            Changes.Add((Now.TotalMilliseconds, Level));
        }
    }
}
