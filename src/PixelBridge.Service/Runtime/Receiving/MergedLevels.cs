using PixelBridge.Output.Mapping;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Config;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>The receiver's merged levels, as the recorder reads them. They change only by whole frames, on the same thread.</summary>
internal sealed class MergedLevels(Receiver receiver)
{
    private Feed[] _live = [];
    private FeedId[]? _recorded;
    private UniverseAddress[] _dimmers = [];

    // Where the live levels go in a frame of the recorded feeds. It is worked out at the first frame, and after an edit.
    private readonly List<Piece> _pieces = [];
    private readonly List<Fader> _faders = [];

    public FeedId[] Feeds => FeedTable.PartsFor(_live.Select(FeedIds.Of));

    /// <summary>The receiver has a new patch.</summary>
    public void Follow(BridgePlan plan)
    {
        // From the last group, so that a universe with pixels and dimmers is recorded in step with the pixels' frames.
        _live = [.. receiver.Groups.SelectMany(group => group.Feeds).Reverse().DistinctBy(FeedIds.Of)];
        (_dimmers, _recorded) = ([.. plan.Outputs.Select(output => output.Settings.Dimmer).OfType<UniverseAddress>()], null);
    }

    /// <summary>Channels that an edit has taken out of the patch are dark. A dimmer is full until it is heard.</summary>
    public void Copy(FeedId[] feeds, Span<byte> frame)
    {
        if (_recorded != feeds)
        {
            Locate(feeds, frame.Length);
        }

        frame.Clear();
        foreach (var (levels, from, to) in _pieces)
        {
            levels.AsSpan(from, to.Length).CopyTo(frame[to.Offset..]);
        }

        foreach (var (feed, at) in _faders)
        {
            frame[at] = feed.HasLevels ? frame[at] : byte.MaxValue;
        }
    }

    private void Locate(FeedId[] feeds, int channels)
    {
        var index = FeedTable.IndexOf(feeds, new ChannelIndex([new Extent(0, channels, 0)]));
        _recorded = feeds;
        _pieces.Clear();
        _faders.Clear();
        foreach (var feed in _live)
        {
            var address = FeedTable.AddressOf(FeedIds.Of(feed));
            _pieces.AddRange(index.Find(address, feed.Levels.Length).Select(to => new Piece(feed.Levels, (int)(to.Address - address), to)));
        }

        foreach (var dimmer in _dimmers)
        {
            var feed = _live.OfType<UniverseFeed>().First(feed => feed.Universe.Number == dimmer.Universe);
            _faders.AddRange(index.Find(FeedTable.AddressOfChannel(dimmer), 1).Select(to => new Fader(feed, to.Offset)));
        }
    }

    private sealed record Piece(byte[] Levels, int From, Extent To);

    private sealed record Fader(Feed Feed, int At);
}
