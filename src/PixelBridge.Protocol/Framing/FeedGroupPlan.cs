using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Framing;

/// <summary>The feeds that change together: those of one device, or with alignLatch of all. They are numbered universes first.</summary>
/// <param name="Name">A group of the next patch with the same name goes on from this one.</param>
internal sealed record FeedGroupPlan(string Name, UniversePlan[] Universes, DdpRange[] Ranges);
