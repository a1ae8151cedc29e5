using System.Net;
using PixelBridge.Output.Planning;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Config;

/// <summary>A config that has passed validation.</summary>
/// <param name="Interfaces">Empty means all.</param>
internal sealed record BridgeConfig(
    string Name,
    ValueList<string> Interfaces,
    ArtNetSettings ArtNet,
    SacnSettings Sacn,
    int DdpPort,
    WebSettings Web,
    SourceRules Rules,
    bool AlignLatch,
    ShowSettings Shows,
    ValueList<OutputSettings> Outputs
)
{
    /// <summary>What a message tells the user to change: the config's key, or the option that overrides it.</summary>
    public string InterfacesSetBy { get; init; } = "\"interfaces\"";

    public bool IsLoopbackOnly => Interfaces is [Link.Loopback];

    /// <summary>A box that takes packets only from itself shows its page only to itself, unless told otherwise.</summary>
    public IPEndPoint WebEndPoint => new(Web.Address ?? (IsLoopbackOnly ? IPAddress.Loopback : IPAddress.IPv6Any), Web.Port);

    public bool ListensOn(string link) => Interfaces.Count == 0 || Interfaces.Contains(link);
}

internal sealed record ArtNetSettings(bool Enabled, int Port, ushort Oem, ushort Esta);

internal sealed record SacnSettings(bool Enabled, int Port, bool Ipv6);

/// <param name="Address">Null means every interface.</param>
internal sealed record WebSettings(bool Enabled, IPAddress? Address, int Port, bool ProtectReading)
{
    public const int DefaultPort = 8080;
}
