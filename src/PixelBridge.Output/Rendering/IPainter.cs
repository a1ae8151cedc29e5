namespace PixelBridge.Output.Rendering;

/// <summary>
/// Draws a picture that is worked out from the time, such as a test pattern or a fade. The device's thread calls it whenever the
/// picture is due to change, so a painter must be immutable.
/// </summary>
internal interface IPainter
{
    /// <summary>Whether the console's dimmer scales what it paints.</summary>
    bool IsDimmed { get; }

    /// <param name="channels">The frame that the output would show with no painter.</param>
    /// <returns>When the picture next changes, or <see cref="TimeSpan.MaxValue"/> if it stands still.</returns>
    TimeSpan Paint(FrameRenderer renderer, ReadOnlySpan<byte> channels, TimeSpan now);
}
