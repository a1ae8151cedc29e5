using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>Describes one entry in the queue from a decoder to its player.</summary>
/// <param name="Show">It is null in the entry that marks the end of what can be played.</param>
/// <param name="Number">The frame's number in its show.</param>
/// <param name="DueAt">The position of the playhead at which it is shown. That counts on through all the shows of the playlist.</param>
/// <param name="Skipped">How many frames before it were left out, because their time had passed.</param>
internal readonly record struct DecodedFrame(Show? Show, int Number, TimeSpan DueAt, int Skipped)
{
    public static DecodedFrame EndMark(TimeSpan dueAt) => new(null, 0, dueAt, 0);
}
