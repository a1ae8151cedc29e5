using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>One sender's packets to one IPv4 multicast group, on one interface.</summary>
internal readonly record struct Flow(int Interface, uint Group, uint Sender);

/// <summary>A packet that was dropped because it came on an interface which the config leaves out.</summary>
internal readonly record struct Stray(Transport Transport, Origin Origin, TimeSpan At);

/// <summary>Notes where packets come from. Only the receiving thread may use it, and it allocates nothing for a packet.</summary>
internal sealed class Arrivals
{
    /// <summary>Senders choose their addresses and groups, so the number of flows must be bounded.</summary>
    private const int MostFlows = 4096;

    private const int StraySlots = 8;

    /// <summary>An interface's index picks its slot. Two interfaces that share a slot overwrite each other's packet.</summary>
    private readonly Stray?[] _strays = new Stray?[StraySlots];

    private HashSet<Flow>? _flows;

    public bool IsNotingFlows => _flows is not null;

    /// <summary>Makes a set for <see cref="StartNotingFlows"/> that will never have to grow. Any thread may call it.</summary>
    public static HashSet<Flow> NewFlowSet() => new(MostFlows);

    /// <summary>The last stray packet of each interface. Any thread may read the copy.</summary>
    public IReadOnlyList<Stray> CopyStrays() => [.. _strays.OfType<Stray>()];

    public void NoteStray(Transport transport, in Origin origin, TimeSpan now) =>
        _strays[origin.Interface % StraySlots] = new Stray(transport, origin, now);

    public void StartNotingFlows(HashSet<Flow> into) => _flows = into;

    /// <returns>The flows that have been noted, which now belong to the caller.</returns>
    public HashSet<Flow> StopNotingFlows()
    {
        var flows = _flows ?? [];
        _flows = null;
        return flows;
    }

    /// <param name="destination">The address in the IPv4 packet's header.</param>
    public void NoteFlow(in Origin origin, HostAddress destination)
    {
        if (_flows is { Count: < MostFlows } && IsMulticast(destination))
        {
            _flows.Add(new Flow(origin.Interface, destination.V4, origin.Address.V4));
        }
    }

    /// <summary>IPv4's multicast addresses are 224.0.0.0/4.</summary>
    private static bool IsMulticast(HostAddress address) => (address.V4 & 0xF000_0000) == 0xE000_0000;
}
