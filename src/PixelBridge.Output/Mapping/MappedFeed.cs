namespace PixelBridge.Output.Mapping;

/// <summary>The parts of one feed that an output uses.</summary>
internal sealed record MappedFeed(FeedId Id, ChannelRun[] Runs)
{
    /// <summary>Copies those parts from the feed's levels to their places in the output's row of channels.</summary>
    public void Copy(ReadOnlySpan<byte> levels, Span<byte> channels)
    {
        foreach (var run in Runs)
        {
            levels.Slice(run.Offset, run.Length).CopyTo(channels[run.Target..]);
        }
    }
}

/// <summary>Consecutive channels of one feed, which are copied to an output's row of channels in one piece.</summary>
/// <param name="Offset">Where the run starts in the feed, counted from 0.</param>
/// <param name="Target">Where the run starts in the row of channels, counted from 0.</param>
internal readonly record struct ChannelRun(FeedId Feed, int Offset, int Target, int Length);
