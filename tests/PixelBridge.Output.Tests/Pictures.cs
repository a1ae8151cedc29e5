using System.Runtime.CompilerServices;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Output.Tests;

/// <summary>Gives outputs their pictures, as the service's chooser does. It allocates only for an output's first.</summary>
internal static class Pictures
{
    private static readonly ConditionalWeakTable<OutputEngine, StrongBox<Picture>> Staged = [];

    /// <summary>Stages a new frame, in which every feed has these levels.</summary>
    public static void StageFrame(this OutputEngine output, ReadOnlySpan<byte> levels, TimeSpan now = default)
    {
        var picture = PictureOf(output);
        var channels = picture.Value.Channels is [] ? new byte[output.Plan.Map.Channels] : picture.Value.Channels;
        foreach (var feed in output.Plan.Map.Feeds)
        {
            feed.Copy(levels, channels);
        }

        picture.Value = picture.Value with { Channels = channels, FrameNumber = picture.Value.FrameNumber + 1 };
        output.Stage(picture.Value, now);
    }

    /// <param name="painter">Null shows the frame again.</param>
    public static void StagePainter(this OutputEngine output, IPainter? painter)
    {
        var picture = PictureOf(output);
        picture.Value = picture.Value with { Painter = painter };
        output.Stage(picture.Value, default);
    }

    private static StrongBox<Picture> PictureOf(OutputEngine output) => Staged.GetValue(output, _ => new StrongBox<Picture>(Picture.Black));
}
