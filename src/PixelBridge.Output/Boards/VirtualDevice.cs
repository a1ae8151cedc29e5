namespace PixelBridge.Output.Boards;

/// <summary>A string of emulated chips, which needs no hardware. Any number of outputs may use it, and each gets its own chips.</summary>
internal sealed record VirtualDevice : DeviceAddress
{
    public const string Name = "virtual";

    private VirtualDevice() { }

    public static VirtualDevice Instance { get; } = new();

    public override string ToString() => Name;
}
