using PixelBridge.Output.Rendering;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>Black, while the box is blacked out. All outputs share one of these.</summary>
internal sealed class BlackoutSource : PictureSource
{
    public bool IsOn { get; set; }

    public override bool IsOverlay => true;

    public override bool HasPicture(TimeSpan now) => IsOn;

    public override Picture GetPicture() => Picture.PaintedBy(SolidColor.Black);

    public override OutputState StateAt(TimeSpan now) => OutputState.Blackout;
}
