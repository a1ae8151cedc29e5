using System.Net;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sacn;

/// <summary>The multicast group of a universe (E1.31 9.3).</summary>
internal static class SacnGroups
{
    public static IPAddress V4(Universe universe) => new([239, 255, (byte)(universe.Number >> 8), (byte)universe.Number]);

    /// <summary>This follows the standard's table of bytes. The address that its prose gives would parse to other bytes.</summary>
    public static IPAddress V6(Universe universe) =>
        new([0xFF, 0x18, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x83, 0, (byte)(universe.Number >> 8), (byte)universe.Number]);
}
