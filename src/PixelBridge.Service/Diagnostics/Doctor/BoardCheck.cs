using PixelBridge.Output.Boards;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Checks the board against the config by reading files. It sends nothing, so it is safe during a show.</summary>
internal static class BoardCheck
{
    public const string ConfigTopic = "config";

    public static IEnumerable<Finding> Of(BridgePlan plan, Board board, SystemFiles files)
    {
        var buses = plan.Buses;
        var findings = new List<Finding> { OfModel(board) };
        findings.AddRange(OfConfigAlone(plan, board));
        findings.AddRange(buses.Select(bus => SpiDeviceCheck.Of(bus.Settings.Name, bus.Address, board, files)));
        findings.AddRange(BusPinsCheck.Of(buses, board, files));
        if (buses.Count > 0)
        {
            findings.Add(SpiBufferCheck.Of(buses, board, files));
        }

        if (plan.Pins is { } pins)
        {
            // A finding that names no output is about all the strings on the pins.
            var pinFindings = OfPins(pins, buses, board, files);
            findings.AddRange(pinFindings.Select(finding => finding.Outputs is [] ? finding.About(pins.Outputs) : finding));
        }

        var needsHeaderWithoutDpi = buses.Count > 0 || (plan.Pins is not null && !board.UsesDpi);
        if (needsHeaderWithoutDpi && DpiCheck.OfUnwantedDpi(board, files) is { } unwantedDpi)
        {
            var realDevices = plan.Devices.Where(device => !device.IsVirtual);
            findings.Add(unwantedDpi.About(realDevices.SelectMany(device => device.Outputs)));
        }

        if (CoreClockCheck.Of(buses, board, files) is { } coreClock)
        {
            var singleWireBuses = buses.Where(bus => bus.Format is SingleWireFormat);
            findings.Add(coreClock.About(singleWireBuses.Select(bus => bus.Output)));
        }

        findings.Add(OfReceiveBuffer(ReceiveBuffer.NeededFor(plan), files));
        return findings;
    }

    /// <summary>Checks a config that will run on another machine, of which only the model is known.</summary>
    public static IEnumerable<Finding> ForOtherMachine(BridgePlan plan, Board board) =>
        [.. OfConfigAlone(plan, board), .. BusPinsCheck.ForOtherMachine(plan.Buses, board)];

    /// <summary>Gives the findings that hold on this model of board whatever its files say.</summary>
    public static IEnumerable<Finding> OfConfigAlone(BridgePlan plan, Board board) =>
        [.. plan.Warnings.Select(OfConfigWarning), .. SpiBusCheck.Of(plan.Buses, board)];

    private static Finding OfModel(Board board)
    {
        var name = Words.Printable(board.Name);
        if (board.Family != BoardFamily.Unknown)
        {
            return new Finding(Severity.Ok, "board", $"{name}.");
        }

        return new Finding(
            Severity.Unknown,
            "board",
            $"This is no Zero 2 W, Pi 3, Pi 4 or Pi 5 ({name}). It is driven with symbols that survive a pause between bytes."
        );
    }

    private static Finding OfConfigWarning(Problem warning)
    {
        var details = warning.Details;
        var message = warning.Output is null ? details.Cause : $"\"{warning.Output}\": {details.Cause}";
        return new Finding(Severity.Warning, ConfigTopic, message, details.Cure)
        {
            Figures = details.Figures,
            Outputs = warning.Output is null ? [] : [warning.Output],
            Place = new Place(warning.Line, warning.Path),
        };
    }

    private static IEnumerable<Finding> OfPins(PinsPlan pins, IReadOnlyList<SpiPlan> buses, Board board, SystemFiles files)
    {
        if (board.UsesDpi)
        {
            return DpiCheck.Of(board, files);
        }

        if (board.Family == BoardFamily.Pi5)
        {
            return PioCheck.Of(pins, buses, board, files);
        }

        return [new Finding(Severity.Fault, "device", PixelPorts.NoPins.Cause, PixelPorts.NoPins.Cure) { IsLoggedElsewhere = true }];
    }

    private static Finding OfReceiveBuffer(int needed, SystemFiles files)
    {
        const string Topic = NetworkFindings.BufferTopic;
        if (files.ReadNumber("/proc/sys/net/core/rmem_max") is not { } allowed)
        {
            return new Finding(Severity.Unknown, Topic, $"net.core.rmem_max cannot be read. This patch needs {needed}.");
        }

        if (allowed < needed)
        {
            return NetworkFindings.SmallBuffer(allowed, needed);
        }

        return new Finding(Severity.Ok, Topic, $"net.core.rmem_max is {allowed}, and this patch needs {needed}.");
    }
}
