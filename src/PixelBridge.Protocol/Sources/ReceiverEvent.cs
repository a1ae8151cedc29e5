using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>A change of state that is worth a log line. It is a plain value, so reporting one allocates nothing.</summary>
/// <param name="Address">The sender that the event is about.</param>
internal readonly record struct ReceiverEvent(EventKind Kind, Universe Universe, Transport Transport, HostAddress Address)
{
    public SourceName Name { get; init; }

    /// <summary>The sender's priority, in the events of a stream.</summary>
    public byte Priority { get; init; }

    /// <summary>The ArtAddress command, in <see cref="EventKind.Commanded"/>.</summary>
    public byte Command { get; init; }

    /// <summary>The number that was asked for, in <see cref="EventKind.ReaddressingIgnored"/>.</summary>
    public Universe RequestedUniverse { get; init; }

    /// <summary>Where the block began, in <see cref="EventKind.UnmappedOffset"/>.</summary>
    public long DdpOffset { get; init; }

    /// <summary>The address that the copies come from, in <see cref="EventKind.TwoAddresses"/>.</summary>
    public HostAddress OtherAddress { get; init; }

    /// <summary>Makes an event about a sender that has no stream.</summary>
    public static ReceiverEvent About(EventKind kind, in DmxPacket packet, HostAddress from) =>
        new(kind, packet.Universe, packet.Source.Transport, from) { Name = SourceName.From(packet.Name) };
}

internal enum EventKind
{
    /// <summary>A stream has sent its first levels.</summary>
    Came,
    TimedOut,

    /// <summary>The source has terminated the stream.</summary>
    Ended,
    TookOver,
    Merging,

    /// <summary>A stream has had to make room for a higher priority, or was ended by "cancel merge".</summary>
    Displaced,

    /// <summary>A sender has found no room.</summary>
    Refused,

    /// <summary>A stream's packets arrive from two addresses.</summary>
    TwoAddresses,
    SequenceStuck,

    /// <summary>A stream's data names a new sync address, whose multicast group must be joined.</summary>
    SyncAddressNamed,
    SyncBegan,
    SyncLost,

    /// <summary>An ArtAddress command was obeyed.</summary>
    Commanded,

    /// <summary>An ArtAddress packet tried to give a universe another number.</summary>
    ReaddressingIgnored,

    /// <summary>A universe arrives that no output uses.</summary>
    Unmapped,

    /// <summary>A DDP block arrives that no output uses.</summary>
    UnmappedOffset,
}
