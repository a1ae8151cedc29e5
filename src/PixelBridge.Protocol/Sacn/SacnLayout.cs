namespace PixelBridge.Protocol.Sacn;

/// <summary>The offsets and fixed values of E1.31's packets (its tables 4-1 and 4-2). Every field is big-endian.</summary>
internal static class SacnLayout
{
    // These offsets are the same in every packet.
    public const int RootLayer = 16;
    public const int RootVector = 18;
    public const int Cid = 22;
    public const int FramingLayer = 38;
    public const int FramingVector = 40;

    // These are the offsets of a data packet.
    public const int Name = 44;
    public const int NameSize = 64;
    public const int Priority = 108;
    public const int SyncAddress = 109;
    public const int Sequence = 111;
    public const int Options = 112;
    public const int Universe = 113;
    public const int DmpLayer = 115;
    public const int FirstAddress = 119;
    public const int ValueCount = 123;
    public const int StartCode = 125;

    // These are the offsets of a data packet in the draft format.
    public const int DraftNameSize = 32;
    public const int DraftPriority = 76;
    public const int DraftSequence = 77;
    public const int DraftUniverse = 78;
    public const int DraftDmpLayer = 80;
    public const int DraftStartCode = 85;
    public const int DraftSlotCount = 88;

    // These offsets count from the start of the DMP layer, in both formats.
    public const int DmpVector = 2;
    public const int DmpAddressType = 3;
    public const int DmpAddressIncrement = 6;

    // These are the offsets of a sync packet.
    public const int SyncPacketSequence = 44;
    public const int SyncPacketAddress = 45;

    // These are the values of the vectors, of the address type and of the options' bits.
    public const uint RootIsDraftData = 3;
    public const uint RootIsData = 4;
    public const uint RootIsExtended = 8;
    public const uint FramingIsData = 2;
    public const uint FramingIsSync = 1;
    public const uint FramingIsDiscovery = 2;
    public const byte DmpSetProperty = 0x02;
    public const byte DmpUsualAddressType = 0xA1;
    public const byte PreviewOption = 0x80;
    public const byte TerminatedOption = 0x40;
    public const byte ForceSyncOption = 0x20;
}
