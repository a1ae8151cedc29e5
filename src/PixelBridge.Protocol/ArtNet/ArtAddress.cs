using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.ArtNet;

/// <summary>An ArtAddress packet. Only its command is obeyed, because the config file alone sets names and universe numbers.</summary>
/// <param name="BindIndex">The page of ports that the packet is for, counted from 1.</param>
/// <param name="PortSwitches">The four SwOut bytes, with the first port's in the low byte.</param>
internal readonly record struct ArtAddress(int BindIndex, byte Command, byte NetSwitch, byte SubNetSwitch, uint PortSwitches)
{
    public const byte CancelMerge = 0x01;
    public const byte IndicatorsNormal = 0x02;
    public const byte IndicatorsMute = 0x03;
    public const byte Locate = 0x04;

    // These three commands carry the number of a port in their low two bits.
    public const byte MergeLtp = 0x10;
    public const byte MergeHtp = 0x50;
    public const byte Clear = 0x90;

    private const int PortBits = 0x03;

    /// <summary>A switch byte asks for a new value only if this bit is set.</summary>
    private const int ProgramFlag = 0x80;

    public int Port => Command & PortBits;

    public int PortCommand => Command & ~PortBits;

    /// <summary>
    /// Gives the universe that the packet's switches ask a port to take.
    /// That is the present one if they ask for no change.
    /// </summary>
    public Universe RequestedUniverse(int port, Universe present)
    {
        var address = PortAddress.Of(present);
        var portSwitch = (byte)(PortSwitches >> (8 * port));
        var requested = new PortAddress(
            Requested(NetSwitch, PortAddress.NetMask, address.Net),
            Requested(SubNetSwitch, PortAddress.NibbleMask, address.SubNet),
            Requested(portSwitch, PortAddress.NibbleMask, address.UniverseInSubNet)
        );
        return requested.ToUniverse();
    }

    private static byte Requested(byte setting, int mask, byte present) => (setting & ProgramFlag) != 0 ? (byte)(setting & mask) : present;
}
