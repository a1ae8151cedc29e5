using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Framing;

/// <summary>
/// The levels of one group of outputs at the end of a frame, which may lack parts that never came. Levels leave the receiver in no other
/// way.
/// </summary>
internal readonly ref struct Frame(int group, ReadOnlySpan<Feed> feeds, TimeSpan lastPacketAt)
{
    /// <summary>The group's place in the list that the receiver was configured with.</summary>
    public int Group => group;

    /// <summary>
    /// The feeds that have new levels. The group's other feeds keep the levels that they had.
    /// Each feed's <see cref="Feed.Levels"/> hold this picture only until the receiver is called again.
    /// </summary>
    public ReadOnlySpan<Feed> Feeds { get; } = feeds;

    public TimeSpan LastPacketAt => lastPacketAt;
}

internal delegate void FrameHandler(in Frame frame, TimeSpan now);
