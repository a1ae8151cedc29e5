using PixelBridge.Output.Mapping;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

/// <summary>What is known of a show without its frames.</summary>
internal sealed class Show(string name, FseqHeader header)
{
    public string Name => name;

    public FseqHeader Header => header;

    public bool IsRecording => header.Feeds is not null;

    /// <summary>Finds levels in a frame: by a feed's address in a recording, and by show channel in any other file.</summary>
    public ChannelIndex Index { get; } = header.Feeds is { } feeds ? FeedTable.IndexOf(feeds, header.Index) : header.Index;

    /// <returns>Null unless this is a recording that has the channel.</returns>
    public byte? RecordedLevel(UniverseAddress? channel, ReadOnlySpan<byte> frame) =>
        IsRecording && channel is { } given ? Index.LevelAt(frame, FeedTable.AddressOfChannel(given)) : null;
}
