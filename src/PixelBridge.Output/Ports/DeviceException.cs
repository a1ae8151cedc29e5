namespace PixelBridge.Output.Ports;

/// <summary>A device cannot be opened or cannot send, so its outputs are not reaching their pixels.</summary>
internal sealed class DeviceException(Trouble fault) : Exception(fault.Cause)
{
    public Trouble Fault => fault;
}
