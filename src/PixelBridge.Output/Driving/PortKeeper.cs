using PixelBridge.Output.Emulation;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Driving;

/// <summary>Opens a device's port when a frame needs it, closes it after any fault, and knows when a transfer has not returned.</summary>
internal sealed class PortKeeper(Func<DevicePlan, IPixelPort> open, MonotonicClock clock)
{
    private volatile IPixelPort? _port;

    /// <summary>The plan that the port was last set up for.</summary>
    private DevicePlan? _plan;

    /// <summary>
    /// When the transfer that is under way counts as hung. It is kept in ticks, so that other threads can read it in one piece.
    /// </summary>
    private long _hungAtTicks = TimeSpan.MaxValue.Ticks;

    /// <summary>The port, while it is open.</summary>
    public IPixelPort? Current => _port;

    /// <summary>Whether a transfer has been under way for far too long. Any thread may ask.</summary>
    public bool IsHung => clock.Now.Ticks > Volatile.Read(ref _hungAtTicks);

    /// <summary>Whether the last frame that went out ran out of data on its way.</summary>
    public bool Underran { get; private set; }

    /// <returns>When the device is free for the next frame.</returns>
    /// <exception cref="DeviceException">The frame was not sent.</exception>
    public TimeSpan Send(byte[] frame, DevicePlan plan)
    {
        var startedAt = clock.Now;
        CountAsHungAt(startedAt + LongestTransfer(plan));
        try
        {
            var port = PortFor(plan);
            port.Write(frame);
            Underran = port.Underran;
            if (IsHung)
            {
                // The transfer has returned at last, but the device is opened afresh in case it is in a bad state.
                Close();
            }

            // A virtual port returns at once, so it is given the time that a real wire would take.
            var endedAt = port is VirtualPort ? startedAt + plan.Duration : clock.Now;
            return endedAt + plan.Rest;
        }
        catch (DeviceException)
        {
            Close();
            throw;
        }
        finally
        {
            CountAsHungAt(TimeSpan.MaxValue);
        }
    }

    public void Close()
    {
        // The port is forgotten first, so that it is not used again even if closing it throws.
        var port = _port;
        _port = null;
        port?.Dispose();
    }

    /// <summary>
    /// The kernel's SPI driver gives up by itself after twice the nominal time and 200 ms more, and a core clock that is not pinned can
    /// make a transfer take 2.5 times as long. This limit is beyond both.
    /// </summary>
    private static TimeSpan LongestTransfer(DevicePlan plan) => (plan.Duration * 3) + TimeSpan.FromSeconds(1);

    private void CountAsHungAt(TimeSpan time) => Volatile.Write(ref _hungAtTicks, time.Ticks);

    /// <summary>After an edit the open port is kept if the new plan can use it. Otherwise it is closed, and another is opened.</summary>
    private IPixelPort PortFor(DevicePlan plan)
    {
        var isNewPlan = !ReferenceEquals(plan, _plan);
        if (isNewPlan && _port is { } oldPort && !plan.TryTakeOver(oldPort))
        {
            Close();
        }

        _plan = plan;
        _port ??= open(plan);
        return _port;
    }
}
