using System.Runtime.InteropServices;

namespace PixelBridge.Service.Config.Importing;

/// <summary>What xLights calls a network: one universe, or the whole range of a DDP controller.</summary>
/// <param name="Type">The protocol as xLights names it, such as "E131".</param>
/// <param name="FirstChannel">An absolute channel. These count from 1, through all the networks of a show.</param>
/// <param name="KeepsChannelNumbers">Whether DDP is sent with absolute channel numbers, rather than from channel 1.</param>
internal sealed record XlightsNetwork(
    string Type,
    string Address,
    int Universe,
    long FirstChannel,
    int Channels,
    bool KeepsChannelNumbers
)
{
    /// <summary>The absolute channel just after this network's last one.</summary>
    public long EndChannel => FirstChannel + Channels;

    public bool IsDdp => Type == "DDP";

    public bool IsUniverse => Type is "E131" or "ArtNet";

    /// <param name="networks">Networks in the order of their channels.</param>
    /// <returns>The index of the network that holds the channel, or the list's count if the channel is past them all.</returns>
    public static int IndexOfChannel(List<XlightsNetwork> networks, long channel) =>
        ~CollectionsMarshal.AsSpan(networks).BinarySearch(new ChannelSearch(channel));

    /// <summary>Whether this is the next universe after the other, with the same protocol and address.</summary>
    public bool Follows(XlightsNetwork earlier) => Type == earlier.Type && Address == earlier.Address && Universe == earlier.Universe + 1;

    /// <summary>This never reports a match, so a binary search ends at the first network that ends after the channel.</summary>
    private readonly struct ChannelSearch(long channel) : IComparable<XlightsNetwork>
    {
        public int CompareTo(XlightsNetwork? other) => channel < other!.EndChannel ? -1 : 1;
    }
}
