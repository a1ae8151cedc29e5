using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.ArtNet;

/// <summary>A universe's number in Art-Net's three fields: 7 bits of Net, 4 bits of Sub-Net and 4 bits of Universe.</summary>
internal readonly record struct PortAddress(byte Net, byte SubNet, byte UniverseInSubNet)
{
    public const int NetMask = 0x7F;
    public const int NibbleMask = 0x0F;
    public const int UniversesPerSubNet = 16;

    public static PortAddress Of(Universe universe) =>
        new((byte)(universe.Number >> 8), (byte)((universe.Number >> 4) & NibbleMask), (byte)(universe.Number & NibbleMask));

    public Universe ToUniverse() => new((Net << 8) | (SubNet << 4) | UniverseInSubNet);
}
