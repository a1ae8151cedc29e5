namespace PixelBridge.Protocol.ArtNet;

/// <summary>
/// The offsets of the fields in Art-Net packets.
/// The OpCode and the universe are little-endian, and the rest is big-endian.
/// </summary>
internal static class ArtNetLayout
{
    public const int OpCode = 8;
    public const int Version = 10;
    public const int HeaderSize = 12;

    public const int DmxSequence = 12;
    public const int DmxPhysical = 13;
    public const int DmxUniverse = 14;
    public const int DmxLength = 16;

    public const int PollFlags = 12;
    public const int PollTargetTop = 14;
    public const int PollTargetBottom = 16;

    public const int AddressNetSwitch = 12;
    public const int AddressBindIndex = 13;
    public const int AddressSwOut = 100;
    public const int AddressSubSwitch = 104;
    public const int AddressCommand = 106;
}
