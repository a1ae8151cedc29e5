using System.Net;
using PixelBridge.Output.Planning;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Config;

/// <summary>A config that has passed validation.</summary>
/// <param name="Interfaces">The network interfaces to listen on. As in the file, an empty list means all of them.</param>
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
    /// <summary>The setting that a message tells the user to change. It is the config's key, or the option that overrides it.</summary>
    public string InterfacesSetBy { get; init; } = "\"interfaces\"";

    public bool IsLoopbackOnly => Interfaces is [Link.Loopback];

    public IPEndPoint WebEndPoint => new(Web.Address ?? DefaultWebAddress, Web.Port);

    /// <summary>A box that takes packets only from itself shows its page only to itself.</summary>
    private IPAddress DefaultWebAddress => IsLoopbackOnly ? IPAddress.Loopback : IPAddress.IPv6Any;

    public bool ListensOn(string link) => Interfaces.Count == 0 || Interfaces.Contains(link);
}

internal sealed record ArtNetSettings(bool Enabled, int Port, ushort Oem, ushort Esta);

internal sealed record SacnSettings(bool Enabled, int Port, bool Ipv6);

/// <param name="Address">The address that the config names, or null if it names none.</param>
internal sealed record WebSettings(bool Enabled, IPAddress? Address, int Port, bool ProtectReading)
{
    public const int DefaultPort = 8080;
}
