using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Tests;

/// <summary>
/// A player with no threads, on a fake clock, with real files and outputs. The first level of the first output is written down
/// each time that it changes.
/// </summary>
internal sealed class Theatre : ILogger, IDisposable
{
    private readonly FakeTimeProvider _time = new();
    private readonly MonotonicClock _clock;
    private readonly TempFolder _files = new();
    private DeviceEngine[] _devices = [];
    private bool _woken;

    public Theatre(params string[] outputs)
    {
        _clock = new MonotonicClock(_time);
        Folder = new ShowFolder(_files.Path);
        Player = new Player(_clock, () => _woken = true, this) { StartsThreads = false };
        Patch(outputs.Length == 0 ? ["'pixels': 2"] : outputs);
    }

    public ShowFolder Folder { get; }

    public Player Player { get; }

    public TimeSpan Now => _clock.Now;

    public List<string> Log { get; } = [];

    public List<(double Ms, int Level)> Changes { get; } = [];

    public int[] Levels => [.. Changes.Select(change => change.Level)];

    public int Level => Pixels()[0];

    /// <summary>While true the decoders get no turn, as when the disk stalls.</summary>
    public bool DiskStalls { get; set; }

    public DeviceEngine[] Devices => _devices;

    public OutputEngine Output(int index = 0) => _devices[index].Outputs[0];

    public byte[] Pixels(int output = 0) => Output(output).Pixels;

    public void Patch(params string[] outputs)
    {
        var plan = PlanOf(ConfigOf("", outputs));
        _devices =
        [
            .. from device in plan.Devices
            let link = new DeviceLink(() => { })
            select new DeviceEngine(device, device.Outputs.Select(output => new OutputEngine(output, new(), Now, link)), link),
        ];
        Player.Prepare(plan, _devices)();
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
        Player.Play(Folder, new PlayOrder(name, loop, atMs is { } at ? TimeSpan.FromMilliseconds(at) : null, paused));
        Run(0);
    }

    public void Idle(params string[] names)
    {
        Player.SetIdle(Folder, names);
        Run(0);
    }

    public void Console(int level, int output = 0)
    {
        var engine = Output(output);
        engine.Heard(Now);
        Array.ForEach(engine.Plan.Map.Feeds, feed => engine.Stage(feed, Fill(level, 512), Now));
        _devices[output].Release(Now);
        _woken = true;
        Run(0);
    }

    /// <summary>Lets time pass, and wakes each part only when it has asked to be woken.</summary>
    public void Run(double milliseconds)
    {
        var (end, arbiter) = (Now + TimeSpan.FromMilliseconds(milliseconds), Player.Arbiter);
        for (var rounds = 0; ; rounds++)
        {
            Assert.True(rounds < 1_000_000, "The player spins.");
            foreach (var deck in DiskStalls ? [] : new[] { arbiter.ByHand, arbiter.Master, arbiter.Idle })
            {
                deck?.Decoder.Work();
            }

            if (_woken || Now >= arbiter.NextDeadline)
            {
                _woken = false;
                arbiter.Advance(Now);
                continue;
            }

            Note();
            if (Now >= end)
            {
                return;
            }

            _time.Advance(_devices.Select(device => device.DueAt).Append(arbiter.NextDeadline).Append(end).Min() - Now);
        }
    }

    /// <summary>Lets time pass with no thread on the CPU.</summary>
    public void Stall(double milliseconds) => _time.Advance(TimeSpan.FromMilliseconds(milliseconds));

    public void Dispose()
    {
        Player.Dispose();
        _files.Dispose();
    }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    void ILogger.Log<TState>(LogLevel level, EventId id, TState state, Exception? error, Func<TState, Exception?, string> format) =>
        Log.Add(format(state, error));

    private void Note()
    {
        Array.ForEach(_devices, device => device.Take(Now));
        if (Level != (Changes.Count == 0 ? 0 : Changes[^1].Level))
        {
            Changes.Add((Now.TotalMilliseconds, Level));
        }
    }
}
