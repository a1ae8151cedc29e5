using PixelBridge.Output.Boards;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>The GPIOs that a driver takes when it starts. When two drivers want the same pin, the later one fails to start.</summary>
/// <param name="Line">The boot line that turns the driver on, or null if that line has yet to be added.</param>
internal record PinClaim(string Owner, IReadOnlyList<int> Gpios, BootSetting? Line);

/// <summary>An SPI bus takes its input, data and clock pins and each of its chip selects, whether or not they are wired.</summary>
internal sealed record BusClaim(HeaderBus Bus, IReadOnlyList<int> Signals, IReadOnlyList<int> ChipSelects, BootSetting? Line)
    : PinClaim($"bus {Bus.Number}", [.. Signals, .. ChipSelects], Line)
{
    /// <summary>Gives the pins that the bus takes when its <see cref="HeaderBus.EnableLine"/> turns it on.</summary>
    public static BusClaim Usual(HeaderBus bus, BootSetting? line = null) => new(bus, bus.SignalGpios, bus.UsualChipSelectGpios, line);
}
