using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Framing;

/// <summary>
/// The feeds that must change together: those of one device, or with alignLatch those of all devices.
/// The group numbers its feeds in the order given here, with the universes before the ranges.
/// </summary>
/// <param name="Name">When the config changes, the group with the same name carries on, and keeps what it knows of its sources.</param>
internal sealed record FeedGroupPlan(string Name, UniversePlan[] Universes, DdpRange[] Ranges);
