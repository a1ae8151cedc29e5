namespace PixelBridge.Protocol.Packets;

/// <summary>The data that a packet of any protocol brings to one feed. It points into the packet, and copies nothing.</summary>
internal readonly ref struct DmxPacket
{
    public const byte LevelsCode = 0x00;
    public const byte PrioritiesCode = 0xDD;

    public required SourceId Source { get; init; }

    public required Universe Universe { get; init; }

    public required ReadOnlySpan<byte> Slots { get; init; }

    /// <summary>This is null when the sender does not number its packets.</summary>
    public byte? Sequence { get; init; }

    /// <summary>This is null for Art-Net and DDP, which have no priorities.</summary>
    public byte? Priority { get; init; }

    public byte StartCode { get; init; }

    public ReadOnlySpan<byte> Name { get; init; }

    public ushort SyncAddress { get; init; }

    public bool Preview { get; init; }

    public bool Terminated { get; init; }

    /// <summary>Despite its name, this option means "run free when sync is lost" (E1.31 6.2.6).</summary>
    public bool ForceSync { get; init; }

    /// <summary>Where in the feed the slots begin. It is 0 except for DDP.</summary>
    public int Offset { get; init; }

    /// <summary>Whether a DDP block asks for the frame to be shown.</summary>
    public bool Push { get; init; }

    /// <summary>A packet that terminates its stream does only that, whatever its start code.</summary>
    public bool IsPriorities => StartCode == PrioritiesCode && !Terminated;
}
