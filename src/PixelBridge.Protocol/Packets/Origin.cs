namespace PixelBridge.Protocol.Packets;

/// <summary>Where a packet came from, and the interface and local address that it reached.</summary>
internal readonly record struct Origin(HostAddress Address, ushort Port = 0, int Interface = 0, HostAddress Local = default)
{
    /// <summary>Compares the address and the interface. Ports do not count, because xLights sends its sync from another port.</summary>
    public bool IsSamePathAs(in Origin other) => Address == other.Address && Interface == other.Interface;
}
