using System.Buffers.Binary;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Pio;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Whether a Pi 5's kernel and EEPROM can drive strings on its pins, and whether anything else has those pins.</summary>
internal static class PioCheck
{
    private const string FirmwareDate = "/sys/firmware/devicetree/base/chosen/bootloader/build-timestamp";

    /// <summary>The first whose firmware answers every call that is needed.</summary>
    private static readonly DateTimeOffset OldestFirmware = new(2024, 11, 27, 0, 0, 0, TimeSpan.Zero);

    public static IEnumerable<Finding> Of(PinsPlan pins, IReadOnlyList<SpiPlan> buses, Board board, SystemFiles files) =>
        [
            File.Exists(files.PathOf(PioFaults.Path))
                ? AccessCheck.OfDevice(PioFaults.Path, PioFaults.Forbidden(files), files)
                : Finding.ForPinsFault("device", PioFaults.Missing),
            Kernel(files),
            Firmware(files),
            .. BootConfig.Read(files, board) is { } boot ? Clashes(pins, buses, boot, board).Concat(OtherMachines(boot)) : [],
        ];

    private static Finding Kernel(SystemFiles files)
    {
        var release = files.Read("/proc/sys/kernel/osrelease") ?? "";
        if (!Version.TryParse(string.Concat(release.TakeWhile(letter => letter is '.' or (>= '0' and <= '9'))), out var version))
        {
            return new Finding(Severity.Unknown, "kernel", "The kernel's version cannot be read.");
        }

        var trouble =
            version < new Version(6, 12, 22) ? "is older than April 2025, when PIO transfers were still being mended"
            : version >= new Version(6, 18, 39) && version < new Version(6, 18, 60) ? "can stall when PIO is opened again, until 6.18.60"
            : null;
        return trouble is null
            ? new Finding(Severity.Ok, "kernel", $"Linux {version} has no known trouble with PIO.")
            : new Finding(
                Severity.Warning,
                "kernel",
                $"The strings on the pins may freeze, because Linux {version} {trouble}.",
                PioFaults.Update
            );
    }

    private static Finding Firmware(SystemFiles files)
    {
        byte[] stamp;
        try
        {
            stamp = SmallFile.Read(files.PathOf(FirmwareDate), sizeof(uint));
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            stamp = [];
        }

        if (!BinaryPrimitives.TryReadUInt32BigEndian(stamp, out var seconds))
        {
            return new Finding(Severity.Unknown, "EEPROM", "The EEPROM's date cannot be read; 'rpi-eeprom-update' shows it.");
        }

        var built = DateTimeOffset.FromUnixTimeSeconds(seconds);
        return built >= OldestFirmware
            ? new Finding(Severity.Ok, "EEPROM", $"The EEPROM of {built:yyyy-MM-dd} has PIO's firmware.")
            : new Finding(
                Severity.Fault,
                "EEPROM",
                $"The strings on the pins will not work, because the EEPROM is of {built:yyyy-MM-dd}, and PIO needs {OldestFirmware:yyyy-MM-dd} or later.",
                PioFaults.Update
            );
    }

    // Our state machine writes to all of GPIO 4 to 27, which reaches any of them that another has connected to PIO.
    private static IEnumerable<Finding> OtherMachines(BootConfig boot) =>
        from overlay in boot.Overlays
        where overlay.Name.EndsWith("-pio", StringComparison.Ordinal)
        select new Finding(
            Severity.Warning,
            "PIO",
            $"{Words.Printable($"{overlay.Line}")} also uses PIO, and the strings will disturb its pin if that is one of GPIO 4 to 27.",
            $"Take the line out of {Words.Printable(overlay.Line.File)} and reboot."
        );

    // PIO goes round the kernel's book-keeping, so a clash raises no error, and the other driver can take its pin back at any time.
    private static IEnumerable<Finding> Clashes(PinsPlan pins, IReadOnlyList<SpiPlan> buses, BootConfig boot, Board board)
    {
        var names = pins.Outputs.ToDictionary(output => ((GpioPin)output.Settings.Device).Gpio, output => output.Settings.Name);
        foreach (var claim in PinClaims.On(names.Keys, boot, board))
        {
            var shared = Words.List(claim.Gpios.Intersect(names.Keys).Order().Select(gpio => $"GPIO {gpio} (\"{names[gpio]}\")"), "and");
            var finding = new Finding(
                Severity.Fault,
                "pins",
                $"Pixels may go dark at any time, because {Words.Printable($"{claim.Line}")} gives {shared} to {claim.Owner}."
            )
            {
                Outputs = [.. claim.Gpios.Intersect(names.Keys).Select(gpio => names[gpio])],
            };
            yield return claim is BusClaim { Bus.Number: var number } && buses.Any(bus => bus.Address.Bus == number)
                ? finding with
                {
                    Cure = "Use another pin.",
                }
                : finding with
                {
                    Cure = "Use another pin, or turn that line off and reboot; 'sudo pixelbridge setup' does it for you.",
                    BootChanges = [new SuspendLine(claim.Line!, $"{claim.Owner} stops working")],
                };
        }
    }
}
