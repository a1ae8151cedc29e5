using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>
/// The pixels that consoles send, after merging. The console takes the output with a whole frame, and loses it when it has not been
/// heard for onLoss.afterSeconds. This is the only place that times that silence.
/// </summary>
/// <param name="startedAt">If no data ever comes, the silence is counted from this time.</param>
internal sealed class ConsoleSource(TimeSpan startedAt) : PictureSource
{
    /// <summary>Consoles repeat unchanged data as seldom as every 4 s, so a shorter silence is normal.</summary>
    public static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(4.5);

    private OutputPlan? _plan;
    private byte[] _channels = [];
    private long _frameNumber;
    private bool _hasNewFrame;
    private bool _hasCurrentFrame;

    /// <summary>When a packet for this output last came. Before the first, it is the time at which the output was made.</summary>
    public TimeSpan LastHeard { get; private set; } = startedAt;

    /// <summary>Whether any packet has come for the channels that the output has now.</summary>
    public bool HasHeard { get; private set; }

    /// <summary>
    /// When the silence grew too long, or null if it has not. Only a whole frame ends a loss. Packets that are waiting for a sync do
    /// not, because they would bring the old look back.
    /// </summary>
    public TimeSpan? LostAt { get; private set; }

    /// <summary>Whether a source further down the list has had the output since the console was lost.</summary>
    public bool IsLookReplaced { get; private set; }

    private TimeSpan LossDueAt => LastHeard + _plan!.Settings.OnLoss.After;

    public override void Configure(OutputPlan plan, ShowPatch showPatch)
    {
        // An output that the edit has not changed keeps its plan, and its last frame with it.
        if (ReferenceEquals(plan, _plan))
        {
            return;
        }

        // The console keeps the output through the edit, so that the idle list does not flash in before the next frame.
        _plan = plan;
        _channels = new byte[plan.Map.Channels];
        _frameNumber = 0;
        HasHeard = false;
        LostAt = null;
    }

    /// <summary>A packet for this output has come, whether or not it completes a frame.</summary>
    public void NoteHeard(TimeSpan at)
    {
        LastHeard = HasHeard ? Times.Later(LastHeard, at) : at;
        HasHeard = true;
    }

    /// <summary>Takes one universe or DDP range of a whole frame. The caller gives all of them before the next choice.</summary>
    public void CopyLevels(MappedFeed feed, ReadOnlySpan<byte> levels)
    {
        feed.Copy(levels, _channels);
        _hasNewFrame = true;
    }

    /// <summary>Takes note of a new frame, and of a silence that has grown too long. It is called before each choice.</summary>
    public void Update(TimeSpan now)
    {
        if (_hasNewFrame)
        {
            _hasNewFrame = false;
            _frameNumber++;
            _hasCurrentFrame = true;
            LostAt = null;
        }

        if (LostAt is null && now >= LossDueAt)
        {
            LostAt = LossDueAt;
            _hasCurrentFrame = false;
        }

        if (_hasCurrentFrame)
        {
            IsLookReplaced = false;
        }
    }

    /// <summary>Makes the last look black. A look that a console left hours ago must not come up when a show ends for the night.</summary>
    public void NoteLookReplaced() => IsLookReplaced = true;

    /// <summary>Whether packets have come since the loss, and are still coming, although none of them has completed a frame.</summary>
    public bool IsAwaitingSync(TimeSpan now) => LastHeard > LostAt && now - LastHeard <= KeepAlive;

    public override bool HasPicture(TimeSpan now) => _hasCurrentFrame;

    public override Picture GetPicture() => _frameNumber == 0 || IsLookReplaced ? Picture.Black : new Picture(_channels, _frameNumber);

    public override TimeSpan NextChange(TimeSpan now) => LostAt is null ? LossDueAt : TimeSpan.MaxValue;

    public override OutputState StateAt(TimeSpan now)
    {
        if (!HasHeard)
        {
            return OutputState.Waiting;
        }

        var isCurrent = now - LastHeard <= KeepAlive && !IsAwaitingSync(now);
        return isCurrent ? OutputState.Live : OutputState.Holding;
    }
}
