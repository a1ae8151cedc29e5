namespace PixelBridge.Protocol.Framing;

/// <summary>How long a frame waits, after its latest packet, for the parts that it still lacks.</summary>
internal static class FrameWaits
{
    /// <summary>
    /// The wait for parts that may not come at all, because many sources send only what has changed.
    /// Packets that are no further apart than this count as one burst.
    /// </summary>
    public static readonly TimeSpan Short = TimeSpan.FromMilliseconds(10);

    /// <summary>The wait for parts that have been coming regularly. It outlasts Wi-Fi power save, which holds packets for 102 ms.</summary>
    public static readonly TimeSpan Long = TimeSpan.FromMilliseconds(150);
}
