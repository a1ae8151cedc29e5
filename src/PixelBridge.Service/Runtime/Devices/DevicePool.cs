using PixelBridge.Output.Driving;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;

namespace PixelBridge.Service.Runtime.Devices;

/// <summary>The devices, each with its thread, and the outputs that they carry.</summary>
internal sealed class DevicePool(Func<DevicePlan, IPixelPort> open, MonotonicClock clock, FailureGuard guard)
{
    /// <summary>A device that hangs must not keep the service from stopping.</summary>
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(2);

    private readonly Dictionary<string, DriverThread> _drivers = [];

    public LiveDevice[] Devices { get; private set; } = [];

    /// <summary>In the config's order.</summary>
    public LiveOutput[] Outputs { get; private set; } = [];

    public bool IsBlackedOut { get; private set; }

    /// <summary>
    /// The devices of a new plan, in its order, not yet on the wire. A device or an output that has not changed keeps its engine,
    /// and never notices.
    /// </summary>
    public LiveDevice[] Prepare(BridgePlan plan)
    {
        // One time for all, so that strings which never get data are lost together too.
        var now = clock.Now;
        return [.. plan.Devices.Select(device => Prepare(device, now))];
    }

    /// <summary>The test that is showing on an output's wire, whichever config started it.</summary>
    public TestPattern? TestOn(OutputSettings output) =>
        Array.Find(Outputs, running => running.Plan.Settings.Wire == output.Wire)?.Engine.TestAt(clock.Now);

    public void Blackout(bool on)
    {
        IsBlackedOut = on;
        Array.ForEach(Outputs, output => output.Engine.Blackout(on));
    }

    public void Switch(BridgePlan plan, LiveDevice[] devices)
    {
        var latch = plan.Config.AlignLatch
            ? new LatchGroup([.. devices.Select(device => new LatchedDevice(device.Engine.Plan.Duration, () => device.Driver.IsDown))])
            : null;
        for (var member = 0; member < devices.Length; member++)
        {
            devices[member].Driver.Assign(new Assignment(devices[member].Engine, latch, member));
        }

        // Whatever onStop says, pixels that the config no longer drives must not stay lit.
        foreach (var removed in Devices.Where(running => !devices.Any(device => device.Driver == running.Driver)))
        {
            removed.Driver.End(black: _ => true);
        }

        foreach (var key in _drivers.Keys.Where(name => !_drivers[name].Thread.IsAlive).ToArray())
        {
            _drivers.Remove(key);
        }

        var outputs = devices.SelectMany(device => device.Outputs).ToDictionary(output => output.Name);
        (Devices, Outputs) = (devices, [.. plan.Outputs.Select(output => outputs[output.Settings.Name])]);
    }

    public void Stop()
    {
        foreach (var device in Devices)
        {
            device.Driver.End(black: output => output.Settings.OnStop == StopAction.Black);
        }

        var started = Environment.TickCount64;
        var patience = LongestStop + (2 * Devices.Select(device => device.Engine.Plan.Duration).DefaultIfEmpty().Max());
        foreach (var (_, thread, _) in _drivers.Values)
        {
            thread.Join((int)Math.Max(0, patience.TotalMilliseconds - (Environment.TickCount64 - started)));
        }
    }

    private LiveDevice Prepare(DevicePlan plan, TimeSpan now)
    {
        if (!_drivers.TryGetValue(plan.Name, out var entry) || !entry.Driver.TryKeep())
        {
            // Emulating chips takes real work, so a virtual device's thread gets no real-time priority.
            var fresh = new DeviceDriver(open, clock);
            var part = new ServicePart($"the thread that drives {plan.Name}", LightsNeedIt: true);
            var thread = guard.StartThread(plan.Name, part, realTime: !plan.IsVirtual, fresh.Run);
            entry = new DriverThread(fresh, thread, new DeviceWatch());
            _drivers[plan.Name] = entry;
        }

        var driver = entry.Driver;
        var outputs = plan.Outputs.Select(output => Prepare(output, driver, now)).ToArray();
        var running = Devices.FirstOrDefault(device => device.Driver == driver && device.Engine.Plan.IsSameAs(plan))?.Engine;
        return new LiveDevice(
            running ?? new DeviceEngine(plan, outputs.Select(output => output.Engine), driver.Link),
            driver,
            entry.Watch,
            outputs
        );
    }

    private LiveOutput Prepare(OutputPlan plan, DeviceDriver driver, TimeSpan now)
    {
        var replaced = Outputs.FirstOrDefault(running => running.Plan.Settings.Wire == plan.Settings.Wire);
        if (replaced is not null && replaced.Plan.IsSameAs(plan))
        {
            return replaced with { Plan = plan };
        }

        // An edit restarts neither a loss colour's wait nor a pattern: someone who is finding a colour order edits while one shows.
        var engine = new OutputEngine(plan, replaced?.Engine.Counters ?? new(), replaced?.Engine.LastHeard ?? now, driver.Link);
        engine.Test(TestOn(plan.Settings));
        engine.Blackout(IsBlackedOut);
        return new LiveOutput(plan, engine, driver, replaced?.Watch ?? new());
    }

    private sealed record DriverThread(DeviceDriver Driver, Thread Thread, DeviceWatch Watch);
}
