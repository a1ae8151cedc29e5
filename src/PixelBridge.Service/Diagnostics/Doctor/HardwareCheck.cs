using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Spi;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>
/// Runs the checks that open a device: it measures each SPI bus's clock, and sees whether the display is free. Only the doctor command
/// runs them, and they open nothing while the service is using the devices.
/// </summary>
internal static class HardwareCheck
{
    /// <summary>Starting this program speeds the core clock up. After this long it has fallen back, as it would during a show.</summary>
    private static readonly TimeSpan CoreClockSettles = TimeSpan.FromMilliseconds(300);

    public static IReadOnlyList<Finding> Of(BridgePlan plan, Board board, SystemFiles files, bool serviceIsRunning)
    {
        var measurable = plan.Buses.Where(bus => CanBeMeasured(bus, files));
        if (serviceIsRunning)
        {
            return [.. measurable.Select(NotMeasured)];
        }

        var findings = new List<Finding>();
        foreach (var bus in measurable)
        {
            findings.Add(Measure(bus, board, files));
        }

        if (plan.Pins is not null && board.UsesDpi && DpiCheck.OfDisplayInUse(files) is { } display)
        {
            findings.Add(display);
        }

        return findings;
    }

    /// <summary>
    /// The measurement sends zeros. A clocked chip would take those as data, and on an inverted line they would be a pulse.
    /// </summary>
    private static bool CanBeMeasured(SpiPlan bus, SystemFiles files) =>
        bus is { Settings.Invert: false, Format: SingleWireFormat }
        && Libc.Access(files.PathOf(bus.Address.ToString()), Ownership.ReadAndWrite) == 0;

    private static Finding NotMeasured(SpiPlan bus) =>
        new(
            Severity.Unknown,
            ClockProbe.Topic,
            $"\"{bus.Settings.Name}\" is not measured while the service is using its bus.",
            "To measure it, run 'sudo systemctl stop pixelbridge' first."
        );

    private static Finding Measure(SpiPlan bus, Board board, SystemFiles files)
    {
        Thread.Sleep(CoreClockSettles);
        var format = (SingleWireFormat)bus.Format;
        var bufferSize = files.SpiBufferSize ?? SpiFaults.DefaultBufferSize;
        using var port = new SpiPort(bus.Address, format.RequestHz, bus.Settings.SpiMode, board, files);
        return ClockProbe.Measure(bus.Settings.Name, format, port, bufferSize, board, TimeProvider.System);
    }
}
