using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>A port to listen on.</summary>
internal sealed record ListenerSpec(Transport Transport, int Port, bool Ipv6, bool LoopbackOnly)
{
    public static IEnumerable<ListenerSpec> For(BridgePlan plan)
    {
        var config = plan.Config;
        ListenerSpec?[] specs =
        [
            plan.DdpRanges.Count > 0 ? On(Transport.Ddp, config.DdpPort) : null,
            config.ArtNet.Enabled ? On(Transport.ArtNet, config.ArtNet.Port) : null,
            config.Sacn.Enabled ? On(Transport.Sacn, config.Sacn.Port) : null,
            config.Sacn is { Enabled: true, Ipv6: true } ? On(Transport.Sacn, config.Sacn.Port, ipv6: true) : null,
        ];
        return specs.OfType<ListenerSpec>();

        ListenerSpec On(Transport transport, int port, bool ipv6 = false) => new(transport, port, ipv6, config.IsLoopbackOnly);
    }
}
