namespace PixelBridge.Protocol.Packets;

internal static class Times
{
    /// <summary>The deadline of something that is not waiting for any time.</summary>
    public static readonly TimeSpan Never = TimeSpan.MaxValue;

    public static TimeSpan Earlier(TimeSpan one, TimeSpan other) => one < other ? one : other;

    public static TimeSpan Later(TimeSpan one, TimeSpan other) => one > other ? one : other;
}
