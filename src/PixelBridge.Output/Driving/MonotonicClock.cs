namespace PixelBridge.Output.Driving;

/// <summary>The time since the service started. A Pi's wall clock jumps when it first reaches a time server, but this never does.</summary>
internal sealed class MonotonicClock(TimeProvider time)
{
    private readonly long _origin = time.GetTimestamp();

    public TimeSpan Now => time.GetElapsedTime(_origin);
}
