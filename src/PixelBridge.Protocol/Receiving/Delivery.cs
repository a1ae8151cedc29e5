namespace PixelBridge.Protocol.Receiving;

/// <summary>Why a feed's levels are being handed on, which decides when they are shown.</summary>
/// <param name="Lane">For part of a sender's frame, synchronised or not: which sender's, from 0 to 63.</param>
/// <param name="Senders">For part of a sender's frame: a bit for the lane of each sender on the universe.</param>
internal readonly record struct Delivery(DeliveryKind Kind, int Lane = 0, ulong Senders = 0)
{
    public static Delivery Revision => new(DeliveryKind.Revision);

    public static Delivery Part => new(DeliveryKind.Part);
}

internal enum DeliveryKind
{
    /// <summary>Part of a sender's next frame, or the end of its stream.</summary>
    Frame,

    /// <summary>The same, with no effect and so no levels. A backup's frames are followed too, for the moment that it takes over.</summary>
    Outranked,

    /// <summary>A change that says nothing about where frames begin: a sender timed out, or its per-address priorities moved.</summary>
    Revision,

    /// <summary>Some of a feed that takes several packets; more is probably on its way.</summary>
    Part,

    /// <summary>To be shown at the commit that follows.</summary>
    Synced,
}
