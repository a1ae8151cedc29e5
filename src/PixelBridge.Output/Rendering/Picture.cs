namespace PixelBridge.Output.Rendering;

/// <summary>What an output is to show: a frame of channels, and perhaps a painter that draws in its place.</summary>
/// <param name="Channels">
/// The output's row of channels. Those that it lacks are dark. The output copies it when it shows the picture.
/// </param>
/// <param name="FrameNumber">It changes whenever the same array is filled with a new frame.</param>
internal readonly record struct Picture(byte[] Channels, long FrameNumber)
{
    public static Picture Black { get; } = new([], 0);

    /// <summary>When there is a painter, the output shows what it paints, and keeps the frame underneath.</summary>
    public IPainter? Painter { get; init; }

    /// <summary>Where the dimmer stood when this frame was recorded. Only a frame of a recording has one.</summary>
    public byte? RecordedFader { get; init; }

    public static Picture PaintedBy(IPainter painter) => Black with { Painter = painter };

    public bool HasSameFrameAs(in Picture other) => Channels == other.Channels && FrameNumber == other.FrameNumber;
}
