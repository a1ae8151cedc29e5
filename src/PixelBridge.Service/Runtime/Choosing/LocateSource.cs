using PixelBridge.Output.Rendering;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>A blink, while a console asks for it with Art-Net's locate command.</summary>
internal sealed class LocateSource : PictureSource
{
    private static readonly Blink Blink = new();

    private TimeSpan _until;

    public override bool IsOverlay => true;

    /// <param name="until">A time in the past ends the blinking.</param>
    public void BlinkUntil(TimeSpan until) => _until = until;

    public void End() => _until = TimeSpan.Zero;

    public override bool HasPicture(TimeSpan now) => now < _until;

    public override Picture GetPicture() => Picture.PaintedBy(Blink);

    public override TimeSpan NextChange(TimeSpan now) => HasPicture(now) ? _until : TimeSpan.MaxValue;

    public override OutputState StateAt(TimeSpan now) => OutputState.Testing;
}
