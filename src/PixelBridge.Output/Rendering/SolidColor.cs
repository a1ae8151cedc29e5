using PixelBridge.Output.Colors;

namespace PixelBridge.Output.Rendering;

/// <summary>Paints every pixel in one colour.</summary>
internal sealed class SolidColor(Rgbw color) : IPainter
{
    public static SolidColor Black { get; } = new(default);

    public bool IsDimmed => true;

    public TimeSpan Paint(FrameRenderer renderer, ReadOnlySpan<byte> channels, TimeSpan now)
    {
        renderer.RenderColor(color);
        return TimeSpan.MaxValue;
    }
}
