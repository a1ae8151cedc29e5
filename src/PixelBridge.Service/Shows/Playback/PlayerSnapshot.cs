using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>Who gives a player its shows.</summary>
internal enum PlayerRole
{
    Hand,
    MultiSync,
    Idle,
}

/// <summary>How a player's last playlist finished.</summary>
internal enum PlayOutcome
{
    Ended,
    Stopped,
    Failed,
}

/// <summary>The show that a player is in, and how far it has got.</summary>
internal sealed record PlayingShow(Show Show, TimeSpan Position, Playlist Playlist);

/// <summary>Why one show could not be played, at its last try.</summary>
internal sealed record ShowFailure(string Name, ShowFault Fault, string Message, TimeSpan TriedAt);

/// <summary>How long a decoder has been waiting for one call to a folder's disk.</summary>
internal sealed record DiskWaitSnapshot(ShowFolder Folder, TimeSpan Length);

/// <summary>One player at one moment.</summary>
/// <param name="Playing">It is null when the player is not playing.</param>
/// <param name="Pending">A playlist that has been asked for, and whose first frame is not ready yet.</param>
internal sealed record PlayerSnapshot(PlayerRole Role, PlayingShow? Playing, Playlist? Pending)
{
    /// <summary>It is null while a playlist plays, and before the first has finished.</summary>
    public required PlayOutcome? Outcome { get; init; }

    /// <summary>How many frames were left out because their time had passed.</summary>
    public required long FramesDropped { get; init; }

    /// <summary>Why shows of the newest playlist could not be played.</summary>
    public required IReadOnlyList<ShowFailure> Failures { get; init; }

    /// <summary>Whether a playlist that repeats has run out of frames, because none of its shows can be read.</summary>
    public required bool HasNothingToPlay { get; init; }

    /// <summary>It is null when the player has no playlist.</summary>
    public required DiskWaitSnapshot? DiskWait { get; init; }

    /// <summary>Why the last playlist ended early. It is null while a playlist is playing or about to.</summary>
    public string? Error => Playlist is null && Failures is [var first, ..] ? first.Message : null;

    /// <summary>The playlist that is playing or about to.</summary>
    public Playlist? Playlist => Pending ?? Playing?.Playlist;
}
