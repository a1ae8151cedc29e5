namespace PixelBridge.Protocol.Packets;

/// <summary>Why a packet was not used. The names become metric labels, so they must not change.</summary>
internal enum Drop
{
    /// <summary>The packet was used.</summary>
    None,

    // These packets are damaged.
    TooShort,
    WrongIdentifier,
    WrongVersion,
    WrongVector,
    WrongAddressing,
    BadUniverse,
    BadPriority,
    BadLength,

    // These packets are sound, but they are not for the pixels.
    OtherKind,
    OtherStartCode,
    Preview,
    Unmapped,
    Late,
    TooManySenders,
    MergeCancelled,
    OtherInterface,
}
