using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Gating;

/// <summary>
/// A feed's levels as they would be without the latest packet of each of these senders, or nothing for a feed that is never merged.
/// The result lasts until the next call, unless <paramref name="lanes"/> is 0.
/// </summary>
internal delegate ReadOnlySpan<byte> LevelsBefore(FeedId feed, ulong lanes);
