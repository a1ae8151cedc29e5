using PixelBridge.Output.Driving;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>Lets other threads see how long a decoder has been inside one call to the disk.</summary>
internal sealed class DiskWait(MonotonicClock clock)
{
    private const long NotWaiting = long.MaxValue;

    private long _beganAtTicks = NotWaiting;

    /// <summary>It is zero while the decoder is not using the disk.</summary>
    public TimeSpan Length
    {
        get
        {
            var now = clock.Now;
            var beganAtTicks = Volatile.Read(ref _beganAtTicks);
            return beganAtTicks == NotWaiting ? TimeSpan.Zero : now - new TimeSpan(beganAtTicks);
        }
    }

    public void Begin() => Volatile.Write(ref _beganAtTicks, clock.Now.Ticks);

    public void End() => Volatile.Write(ref _beganAtTicks, NotWaiting);
}
