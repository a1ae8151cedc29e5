namespace PixelBridge.Service.Platform;

/// <summary>Bounds how often something is done that anyone on the network can ask for.</summary>
internal sealed class RateLimit(int most, TimeSpan period)
{
    private TimeSpan _periodEndsAt = TimeSpan.MinValue;
    private int _count;

    /// <returns>Whether it may be done now. If so, it has been counted.</returns>
    public bool TryTake(TimeSpan now)
    {
        if (now >= _periodEndsAt)
        {
            _periodEndsAt = now + period;
            _count = 0;
        }

        if (_count == most)
        {
            return false;
        }

        _count++;
        return true;
    }
}
