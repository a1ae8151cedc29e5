using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Ports;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime;

namespace PixelBridge.Service.Tests;

/// <summary>
/// A bridge on a box's ports in which nothing happens unless the test does it: the clock is fake, there is no supervisor, and the one
/// device's thread is held in its first transfer. That counts as hung once the clock has passed a second.
/// </summary>
internal sealed class StillBridge : IDisposable
{
    private readonly HeldPort _port = new();

    public StillBridge(Box box, string output)
    {
        var plan = PlanOf(box.Config($"'device': '/dev/spidev0.0', {output}"));
        var clock = new MonotonicClock(Time);
        Guard = new FailureGuard(clock, box);
        Bridge = new Bridge(plan, Pi4, _ => _port, box.Folder["shows"], clock, Guard, box);
        Eventually(() => _port.IsHeld, () => "The first frame was not sent.");
    }

    public FakeTimeProvider Time { get; } = new();

    public FailureGuard Guard { get; }

    public Bridge Bridge { get; }

    public void Dispose()
    {
        // The last frames wait for the wire's reset time, so the clock must run for the device to stop.
        Time.AutoAdvanceAmount = TimeSpan.FromMilliseconds(10);
        _port.Dispose();
        Bridge.Dispose();
    }

    private sealed class HeldPort : IPixelPort
    {
        private readonly TaskCompletionSource _released = new();

        public bool IsHeld { get; private set; }

        public void Write(ReadOnlySpan<byte> frame)
        {
            IsHeld = true;
            _released.Task.Wait();
        }

        public void Dispose() => _released.TrySetResult();
    }
}
