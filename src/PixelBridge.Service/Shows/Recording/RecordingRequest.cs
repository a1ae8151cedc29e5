using PixelBridge.Output.Mapping;

namespace PixelBridge.Service.Shows.Recording;

/// <summary>Says what to record.</summary>
/// <param name="Feeds">The universes and DDP ranges, in the order in which a frame holds them.</param>
/// <param name="Length">How long to record, or null to record until it is stopped.</param>
internal sealed record RecordingRequest(string Name, FeedId[] Feeds, int StepMs, TimeSpan? Length);
