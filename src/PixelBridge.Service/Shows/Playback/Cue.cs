using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

internal enum Repeat
{
    Once,

    /// <summary>Until a show fails.</summary>
    Loop,

    /// <summary>A show that fails is passed over, and tried again at its next turn.</summary>
    ForEver,
}

/// <summary>An order to a deck: these shows in turn. A seek, a pause and a jump are each a new cue.</summary>
/// <param name="head">Its position at first is the time in the first show to start at.</param>
internal sealed class Cue(ShowFolder folder, IReadOnlyList<string> names, Repeat repeat, Playhead head)
{
    public ShowFolder Folder => folder;

    public IReadOnlyList<string> Names => names;

    public Repeat Repeat => repeat;

    public Playhead Head => head;

    public bool Paused { get; init; }

    /// <summary>For a cue with no shows: the picture that is left is black, and not the last frame.</summary>
    public bool Blanks { get; private init; }

    public static Cue Stop(bool blank = false) => new(new ShowFolder(""), [], Repeat.Once, new Playhead(default)) { Blanks = blank };
}

/// <summary>What a decoded frame is, and its place on the cue's playhead.</summary>
/// <param name="Show">Null marks the end, or the start of a time with nothing to play.</param>
internal readonly record struct FrameStamp(Cue Cue, Show? Show, int Frame, TimeSpan At);
