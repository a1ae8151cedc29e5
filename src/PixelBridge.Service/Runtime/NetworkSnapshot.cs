using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Runtime;

/// <summary>
/// The state of the box's sockets and interfaces at one moment. It never changes, so any thread may read it.
/// Everything that it lists as failed is being retried.
/// </summary>
internal sealed record NetworkSnapshot
{
    /// <summary>
    /// This number goes up when a link or a failure changes. It stays the same when they have only been listed again, as they are at
    /// each retry of a port and whenever a router repeats an IPv6 address.
    /// </summary>
    public int Revision { get; init; }

    /// <summary>The interfaces as they were last listed, including those that the config leaves out.</summary>
    public IReadOnlyList<Link> Links { get; init; } = [];

    /// <summary>Why the interfaces cannot be listed now, if they cannot.</summary>
    public string? ListingError { get; init; }

    /// <summary>The interfaces whose packets are taken.</summary>
    public InterfaceFilter TakenInterfaces { get; init; } = InterfaceFilter.None;

    public IReadOnlyList<SocketFailure<ListenerSpec>> FailedPorts { get; init; } = [];

    /// <summary>The first multicast group that could not be joined, for each interface and IP version.</summary>
    public IReadOnlyList<SocketFailure<Membership>> FailedGroups { get; init; } = [];

    /// <summary>The smallest receive buffer that the kernel has granted to an open port, on the scale of net.core.rmem_max.</summary>
    public int GrantedBufferBytes { get; init; }

    /// <summary>The receive buffer that the patch needs, on the same scale.</summary>
    public int NeededBufferBytes { get; init; }

    /// <summary>How many packets the kernel has thrown away since the start, because a receive buffer was full.</summary>
    public long KernelDrops { get; init; }

    public bool HasFailures => ListingError is not null || FailedPorts.Count > 0 || FailedGroups.Count > 0;

    public bool BufferIsTooSmall => GrantedBufferBytes < NeededBufferBytes;

    /// <summary>Whether the two have the same links and the same failures.</summary>
    public bool IsInSameConditionAs(NetworkSnapshot other) =>
        HasSameLinksAs(other)
        && ListingError == other.ListingError
        && FailedPorts.SequenceEqual(other.FailedPorts)
        && FailedGroups.SequenceEqual(other.FailedGroups)
        && BufferIsTooSmall == other.BufferIsTooSmall;

    private static bool LooksTheSame(Link one, Link other) =>
        one.Name == other.Name && one.IsUp == other.IsUp && one.Addresses.SequenceEqual(other.Addresses);

    private bool HasSameLinksAs(NetworkSnapshot other) =>
        Links.Count == other.Links.Count && Links.Zip(other.Links).All(pair => LooksTheSame(pair.First, pair.Second));
}
