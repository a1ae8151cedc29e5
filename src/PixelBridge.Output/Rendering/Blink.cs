using PixelBridge.Output.Colors;

namespace PixelBridge.Output.Rendering;

/// <summary>Blinks the whole string twice a second, so that someone can find it.</summary>
internal sealed class Blink : IPainter
{
    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(250);

    /// <summary>This grey is plain to see, and draws a quarter of the full current.</summary>
    private static readonly Rgbw Color = new(64, 64, 64);

    /// <summary>Someone who is looking for a string must see it, wherever the desk has left its fader.</summary>
    public bool IsDimmed => false;

    public TimeSpan Paint(FrameRenderer renderer, ReadOnlySpan<byte> channels, TimeSpan now)
    {
        var isOn = now.Ticks / Step.Ticks % 2 == 0;
        renderer.RenderColor(isOn ? Color : default);
        return TestPattern.NextStep(now, Step);
    }
}
