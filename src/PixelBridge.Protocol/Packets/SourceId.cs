namespace PixelBridge.Protocol.Packets;

/// <summary>How a packet identifies its sender. The UDP port is never part of that.</summary>
/// <param name="Key">The CID for sACN, and the IP address for Art-Net and DDP.</param>
/// <param name="Physical">For Art-Net, the sender's DMX input that the levels came in by.</param>
internal readonly record struct SourceId(Transport Transport, UInt128 Key, byte Physical = 0)
{
    /// <summary>This is the same for all of one machine's Art-Net inputs, because they share their frames and their sync.</summary>
    public SourceId Machine => this with { Physical = 0 };
}
