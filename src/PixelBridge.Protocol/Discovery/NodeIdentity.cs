namespace PixelBridge.Protocol.Discovery;

/// <summary>What every ArtPollReply says about the box.</summary>
internal sealed record NodeIdentity(string Name, Version Firmware, ushort Oem, ushort Esta, bool HasWebPage)
{
    /// <summary>This is Art-Net's OemUnknown. PixelBridge has no registered code and borrows nobody's.</summary>
    public const ushort UnregisteredOem = 0x00FF;

    /// <summary>This is the first of the codes that ESTA keeps for prototypes.</summary>
    public const ushort PrototypeEsta = 0x7FF0;
}
