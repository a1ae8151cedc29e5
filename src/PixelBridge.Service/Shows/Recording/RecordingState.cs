namespace PixelBridge.Service.Shows.Recording;

/// <summary>What is known of a recording at one moment, while it is made or afterwards.</summary>
/// <param name="Recorded">While it runs, this is what has been sampled. Afterwards it is what the file holds.</param>
/// <param name="Length">How long it was asked to run, or null if it runs until it is stopped.</param>
/// <param name="IsDark">Frames have been written, and every level in them is 0.</param>
/// <param name="Trouble">Why it ended before it was asked to, and what is kept. It is null if nothing went wrong.</param>
internal sealed record RecordingState(
    string Name,
    bool IsRunning,
    TimeSpan Recorded,
    TimeSpan? Length,
    long Bytes,
    bool IsDark,
    string? Trouble
);
