using PixelBridge.Service.Shows.Recording;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>The recording that is being made, or else the last one.</summary>
/// <param name="Show">It is null when there has been none.</param>
/// <param name="Dark">Whether every level in it is 0.</param>
/// <param name="Error">Why it ended before it was asked to.</param>
internal sealed record RecorderStatus(
    string? Show,
    bool Recording,
    double Seconds,
    double? LimitSeconds,
    long Bytes,
    bool Dark,
    string? Error
)
{
    public static RecorderStatus Of(RecordingState? recording)
    {
        if (recording is null)
        {
            return new RecorderStatus(Show: null, Recording: false, Seconds: 0, LimitSeconds: null, Bytes: 0, Dark: false, Error: null);
        }

        return new RecorderStatus(
            recording.Name,
            recording.IsRunning,
            recording.Recorded.TotalSeconds,
            recording.Length?.TotalSeconds,
            recording.Bytes,
            recording.IsDark,
            recording.Trouble
        );
    }
}
