using PixelBridge.Output.Driving;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform;

namespace PixelBridge.Service.Runtime.Devices;

/// <summary>Keeps the devices' threads, and makes the engines for each plan. The bridge calls it under its lock.</summary>
internal sealed class DevicePool(Func<DevicePlan, IPixelPort> open, MonotonicClock clock, FailureGuard guard)
{
    /// <summary>A device that hangs must not keep the service from stopping.</summary>
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(2);

    /// <summary>The key is the device's name. A driver stays here until its thread has ended, so that no wire ever has two.</summary>
    private readonly Dictionary<string, DriverThread> _drivers = [];

    private LiveDevice[] _running = [];

    /// <summary>
    /// Makes the devices of a new plan, in its order, and sends nothing to them yet. A device or an output that has not changed keeps
    /// its engine, so the edit does not disturb it.
    /// </summary>
    public LiveDevice[] Prepare(BridgePlan plan) => [.. plan.Devices.Select(PrepareDevice)];

    /// <summary>Ends the threads that <see cref="Prepare"/> has started for a plan that is not going to run.</summary>
    public void EndUnusedDrivers()
    {
        foreach (var entry in _drivers.Values)
        {
            if (!_running.Any(device => device.Driver == entry.Driver))
            {
                entry.Driver.End(black: _ => true);
            }
        }
    }

    /// <summary>Puts prepared devices on the wire.</summary>
    public void Switch(LiveDevice[] devices, bool alignLatch)
    {
        var latch = alignLatch ? NewLatchGroup(devices) : null;
        for (var member = 0; member < devices.Length; member++)
        {
            devices[member].Driver.Assign(new Assignment(devices[member].Engine, latch, member));
        }

        // Whatever onStop says, pixels that the config no longer drives must not stay lit.
        foreach (var removed in _running.Select(device => device.Driver).Except(devices.Select(device => device.Driver)))
        {
            removed.End(black: _ => true);
        }

        foreach (var name in _drivers.Keys.Where(name => !_drivers[name].Thread.IsAlive).ToArray())
        {
            _drivers.Remove(name);
        }

        _running = devices;
    }

    public void Stop()
    {
        EndUnusedDrivers();
        foreach (var device in _running)
        {
            device.Driver.End(black: output => output.Settings.OnStop == StopAction.Black);
        }

        // A device may have to finish one transfer, and then send a black one.
        var longestTransfer = _running.Select(device => device.Engine.Plan.Duration).DefaultIfEmpty().Max();
        var patience = LongestStop + (2 * longestTransfer);
        var stopwatch = System.Diagnostics.Stopwatch.StartNew();
        foreach (var entry in _drivers.Values)
        {
            entry.Thread.Join(Times.Later(TimeSpan.Zero, patience - stopwatch.Elapsed));
        }
    }

    private static LatchGroup NewLatchGroup(LiveDevice[] devices) =>
        new([.. devices.Select(device => new LatchedDevice(device.Engine.Plan.Duration, () => device.Driver.IsDown))]);

    private LiveDevice PrepareDevice(DevicePlan plan)
    {
        var driver = DriverFor(plan);
        var outputs = plan.Outputs.Select(output => PrepareOutput(output, driver)).ToArray();
        var unchanged = Array.Find(_running, device => device.Driver == driver && device.Engine.Plan.IsSameAs(plan));
        var engine = unchanged?.Engine ?? new DeviceEngine(plan, outputs.Select(output => output.Engine), driver.Link);
        return new LiveDevice(engine, driver, outputs);
    }

    private DeviceDriver DriverFor(DevicePlan plan)
    {
        if (_drivers.TryGetValue(plan.Name, out var entry) && entry.Driver.TryKeep())
        {
            return entry.Driver;
        }

        // Emulating chips takes real work, so a virtual device's thread gets no real-time priority.
        var driver = new DeviceDriver(open, clock);
        var part = new ServicePart($"the thread that drives {plan.Name}", LightsNeedIt: true);
        var thread = guard.StartThread(plan.Name, part, realTime: !plan.IsVirtual, driver.Run);
        _drivers[plan.Name] = new DriverThread(driver, thread);
        return driver;
    }

    private LiveOutput PrepareOutput(OutputPlan plan, DeviceDriver driver)
    {
        var before = _running
            .SelectMany(device => device.Outputs)
            .FirstOrDefault(output => output.Plan.Settings.Wire == plan.Settings.Wire);
        if (before is null)
        {
            return new LiveOutput(plan, new OutputEngine(plan, new OutputCounters()), driver, new FrameRateMeter());
        }

        var engine = before.Plan.IsSameAs(plan) ? before.Engine : new OutputEngine(plan, before.Engine.Counters);
        return new LiveOutput(plan, engine, driver, before.Meter);
    }

    private sealed record DriverThread(DeviceDriver Driver, Thread Thread);
}
