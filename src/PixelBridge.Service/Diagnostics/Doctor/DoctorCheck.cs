using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Spi;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>The <see cref="SystemCheck"/>, and the measured clock of each bus that is free, which only the doctor command can add.</summary>
internal static class DoctorCheck
{
    public static List<Finding> Of(BridgePlan plan, Board board, SystemFiles files, ShowCheck shows, PortCheck ports)
    {
        List<Finding> findings = [.. SystemCheck.Of(plan, board, files, shows, ports)];
        findings.AddRange(plan.Buses.Select(output => Measure(output, board, files, ports.ServiceIsRunning)).OfType<Finding>());
        if (plan.Pins is not null && board.UsesDpi && !ports.ServiceIsRunning && DpiCheck.Holder(files) is { } holder)
        {
            findings.Add(holder);
        }

        return findings;
    }

    // Zeros are data to a clocked chip, and a pulse to an inverted line, so those are left alone.
    private static Finding? Measure(SpiPlan output, Board board, SystemFiles files, bool serviceIsRunning)
    {
        if (
            output is not { Address: { } address, Settings.Invert: false, Format: SingleWireFormat format }
            || Libc.Access(files.PathOf(address.ToString()), Ownership.ReadAndWrite) != 0
        )
        {
            return null;
        }

        if (serviceIsRunning)
        {
            return new Finding(
                Severity.Unknown,
                ClockProbe.Topic,
                $"\"{output.Settings.Name}\" is not measured while the service is using its bus.",
                "To measure it, run 'sudo systemctl stop pixelbridge' first."
            );
        }

        // Starting this program has sped the core clock up. Let it fall back, as it would during a show.
        Thread.Sleep(300);
        using var port = new SpiPort(address, format.RequestHz, output.Settings.SpiMode, board, files);
        return ClockProbe.Measure(
            output.Settings.Name,
            format,
            port,
            files.SpiBufferSize ?? SpiFaults.DefaultBufferSize,
            board,
            TimeProvider.System
        );
    }
}
