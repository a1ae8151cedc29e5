using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

internal enum PlayMode
{
    /// <summary>The show plays once, and ends early if its file goes bad.</summary>
    Once,

    /// <summary>
    /// The show repeats. Once it has begun, a file that cannot be read is tried again, and the last picture stays meanwhile.
    /// </summary>
    Loop,

    /// <summary>
    /// The shows repeat, and one that cannot be read is passed over until its next turn. If none can be read, the last picture stays
    /// only while a file seems to be on its way. They are tried again for ever.
    /// </summary>
    IdleList,
}

/// <summary>What a player is asked to play: these shows in turn. A seek and a pause are each a new playlist.</summary>
internal sealed record Playlist(ShowFolder Folder, IReadOnlyList<string> Names, PlayMode Mode)
{
    /// <summary>The time in the first show at which it starts.</summary>
    public TimeSpan StartAt { get; init; }

    /// <summary>A paused playlist shows its first frame, and stays there.</summary>
    public bool IsPaused { get; init; }
}
