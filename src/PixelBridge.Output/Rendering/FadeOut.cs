namespace PixelBridge.Output.Rendering;

/// <summary>Fades the frame underneath it evenly to black.</summary>
internal sealed class FadeOut(TimeSpan startsAt, TimeSpan duration) : IPainter
{
    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(10);

    public bool IsDimmed => true;

    public TimeSpan Paint(FrameRenderer renderer, ReadOnlySpan<byte> channels, TimeSpan now)
    {
        var elapsed = now - startsAt;
        if (elapsed >= duration)
        {
            return SolidColor.Black.Paint(renderer, channels, now);
        }

        // The device's thread may have read the clock just before the fade began.
        var gain = Math.Min(1, 1 - (elapsed / duration));
        renderer.RenderChannels(channels, gain: gain);
        return now + Step;
    }
}
