using PixelBridge.Output.Emulation;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Driving;

/// <summary>Opens a device's port when a frame needs it, closes it after any trouble, and knows when a call has not returned.</summary>
internal sealed class PortKeeper(Func<DevicePlan, IPixelPort> open, MonotonicClock clock)
{
    private volatile IPixelPort? _port;
    private DevicePlan? _plan;
    private long _hungAtTicks = long.MaxValue;

    public IPixelPort? Current => _port;

    /// <summary>Any thread may ask.</summary>
    public bool IsHung => clock.Now.Ticks > Volatile.Read(ref _hungAtTicks);

    /// <summary>Whether the last frame that went out ran out of data on its way.</summary>
    public bool Underran { get; private set; }

    /// <returns>When the device is free for the next frame.</returns>
    /// <exception cref="DeviceException">The frame was not sent.</exception>
    public TimeSpan Send(byte[] frame, DevicePlan plan)
    {
        // SPI's driver gives up by itself after twice the nominal time and 200 ms; an unpinned clock can make it 2.5 times.
        var start = clock.Now;
        Volatile.Write(ref _hungAtTicks, (start + (plan.Duration * 3) + TimeSpan.FromSeconds(1)).Ticks);
        try
        {
            var port = PortFor(plan);
            port.Write(frame);
            Underran = port.Underran;
            if (IsHung)
            {
                Close();
            }

            return (port is VirtualPort ? start + plan.Duration : clock.Now) + plan.Rest;
        }
        catch (DeviceException)
        {
            Close();
            throw;
        }
        finally
        {
            Volatile.Write(ref _hungAtTicks, long.MaxValue);
        }
    }

    public void Close()
    {
        // The port is forgotten first, so that it is not used again even if closing it throws.
        var port = _port;
        _port = null;
        port?.Dispose();
    }

    private IPixelPort PortFor(DevicePlan plan)
    {
        if (_port is { } port && !ReferenceEquals(plan, _plan) && !plan.TryTakeOver(port))
        {
            Close();
        }

        _plan = plan;
        return _port ??= open(plan);
    }
}
