using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>One sender's packets to one IPv4 multicast group, on one interface.</summary>
internal readonly record struct Flow(int Interface, uint Group, uint Sender);

/// <summary>A packet that came on an interface which the config leaves out.</summary>
internal readonly record struct Stray(Transport Transport, Origin Origin, TimeSpan At);

/// <summary>What the receiving thread notes about where packets come from, for others to read. It allocates nothing for a packet.</summary>
internal sealed class Arrivals
{
    /// <summary>Senders choose these, so their number is bounded.</summary>
    private const int MostFlows = 4096;

    private readonly Stray?[] _strays = new Stray?[8];

    /// <summary>Null unless someone is listening. Set and taken on the receiving thread.</summary>
    public HashSet<Flow>? Flows { get; set; }

    /// <summary>The last of each interface.</summary>
    public IEnumerable<Stray> Strays => _strays.OfType<Stray>();

    public static HashSet<Flow> RoomForFlows() => new(MostFlows);

    public void NoteFlow(in Origin origin, HostAddress destination)
    {
        if (Flows is { Count: < MostFlows } flows && destination.V4 >> 28 == 0xE)
        {
            flows.Add(new Flow(origin.Interface, destination.V4, origin.Address.V4));
        }
    }

    public void NoteStray(Transport transport, in Origin origin, TimeSpan now) =>
        _strays[origin.Interface % _strays.Length] = new Stray(transport, origin, now);
}
