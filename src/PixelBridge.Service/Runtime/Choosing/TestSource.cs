using PixelBridge.Output.Rendering;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>A test pattern, until its time is up.</summary>
internal sealed class TestSource : PictureSource
{
    private TestPattern? _pattern;

    public override bool IsOverlay => true;

    public void Start(TestPattern pattern) => _pattern = pattern;

    public void End() => _pattern = null;

    /// <returns>The pattern, or null if no test is running.</returns>
    public TestPattern? PatternAt(TimeSpan now) => now < _pattern?.Until ? _pattern : null;

    public override bool HasPicture(TimeSpan now) => PatternAt(now) is not null;

    public override Picture GetPicture() => Picture.PaintedBy(_pattern!);

    public override TimeSpan NextChange(TimeSpan now) => PatternAt(now)?.Until ?? TimeSpan.MaxValue;

    public override OutputState StateAt(TimeSpan now) => OutputState.Testing;
}
