using System.Buffers.Binary;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Pio;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Checks that a Pi 5's kernel and EEPROM can drive strings on its pins, and that nothing else has those pins.</summary>
internal static class PioCheck
{
    private const string KernelTopic = "kernel";
    private const string EepromTopic = "EEPROM";
    private const string EepromDatePath = "/sys/firmware/devicetree/base/chosen/bootloader/build-timestamp";

    /// <summary>This is the date of the first EEPROM whose firmware answers every call that we make.</summary>
    private static readonly DateTimeOffset OldestEeprom = new(2024, 11, 27, 0, 0, 0, TimeSpan.Zero);

    private static readonly Version FirstKernelWithGoodTransfers = new(6, 12, 22);
    private static readonly Version FirstKernelThatStalls = new(6, 18, 39);
    private static readonly Version KernelThatMendsTheStall = new(6, 18, 60);

    public static IEnumerable<Finding> Of(PinsPlan pins, IReadOnlyList<SpiPlan> buses, Board board, SystemFiles files)
    {
        List<Finding> findings = [OfDevice(files), OfKernel(files), OfEeprom(files)];
        if (BootConfig.Read(files, board) is { } boot)
        {
            findings.AddRange(OfPinClashes(pins, buses, boot, board));
            findings.AddRange(OfOtherPioUsers(boot));
        }

        return findings;
    }

    private static Finding OfDevice(SystemFiles files) =>
        File.Exists(files.PathOf(PioFaults.Path))
            ? AccessCheck.OfPinsDevice(PioFaults.Path, PioFaults.Forbidden(files), files)
            : Finding.ForPinsFault("device", PioFaults.Missing);

    private static Finding OfKernel(SystemFiles files)
    {
        // A release reads like "6.12.34+rpt-rpi-2712".
        var release = files.Read("/proc/sys/kernel/osrelease") ?? "";
        var numbers = string.Concat(release.TakeWhile(character => character == '.' || char.IsAsciiDigit(character)));
        if (!Version.TryParse(numbers, out var version))
        {
            return new Finding(Severity.Unknown, KernelTopic, "The kernel's version cannot be read.");
        }

        if (version < FirstKernelWithGoodTransfers)
        {
            return MayFreeze("is older than April 2025, when PIO transfers were still being mended");
        }

        if (version >= FirstKernelThatStalls && version < KernelThatMendsTheStall)
        {
            return MayFreeze($"can stall when PIO is opened again, until {KernelThatMendsTheStall}");
        }

        return new Finding(Severity.Ok, KernelTopic, $"Linux {version} has no known trouble with PIO.");

        Finding MayFreeze(string reason) =>
            new(Severity.Warning, KernelTopic, $"The strings on the pins may freeze, because Linux {version} {reason}.", PioFaults.Update);
    }

    private static Finding OfEeprom(SystemFiles files)
    {
        if (ReadEepromDate(files) is not { } built)
        {
            return new Finding(Severity.Unknown, EepromTopic, "The EEPROM's date cannot be read; 'rpi-eeprom-update' shows it.");
        }

        if (built >= OldestEeprom)
        {
            return new Finding(Severity.Ok, EepromTopic, $"The EEPROM of {built:yyyy-MM-dd} has PIO's firmware.");
        }

        var message =
            $"The strings on the pins will not work, because the EEPROM is of {built:yyyy-MM-dd}, "
            + $"and PIO needs {OldestEeprom:yyyy-MM-dd} or later.";
        return new Finding(Severity.Fault, EepromTopic, message, PioFaults.Update);
    }

    private static DateTimeOffset? ReadEepromDate(SystemFiles files)
    {
        try
        {
            var bytes = SmallFile.Read(files.PathOf(EepromDatePath), sizeof(uint));
            return BinaryPrimitives.TryReadUInt32BigEndian(bytes, out var seconds) ? DateTimeOffset.FromUnixTimeSeconds(seconds) : null;
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            return null;
        }
    }

    /// <summary>Our state machine writes to all of GPIO 4 to 27, so it reaches any of them that another driver connects to PIO.</summary>
    private static IEnumerable<Finding> OfOtherPioUsers(BootConfig boot)
    {
        foreach (var overlay in boot.Overlays.Where(overlay => overlay.Name.EndsWith("-pio", StringComparison.Ordinal)))
        {
            var line = Words.Printable(overlay.Line.ToString());
            yield return new Finding(
                Severity.Warning,
                "PIO",
                $"{line} also uses PIO, and the strings will disturb its pin if that is one of GPIO 4 to 27.",
                $"Take the line out of {Words.Printable(overlay.Line.File)} and reboot."
            );
        }
    }

    /// <summary>
    /// PIO bypasses the kernel's record of who has each pin. So a clash raises no error, and the other driver can take its pin back
    /// at any time.
    /// </summary>
    private static IEnumerable<Finding> OfPinClashes(PinsPlan pins, IReadOnlyList<SpiPlan> buses, BootConfig boot, Board board)
    {
        var outputOnGpio = pins.Outputs.ToDictionary(output => ((GpioPin)output.Settings.Device).Gpio, output => output.Settings.Name);
        foreach (var claim in PinClaims.On(outputOnGpio.Keys, boot, board))
        {
            var shared = claim.Gpios.Intersect(outputOnGpio.Keys).ToArray();
            var sharedNames = Words.List(shared.Order().Select(gpio => $"GPIO {gpio} (\"{outputOnGpio[gpio]}\")"), "and");
            var line = Words.Printable($"{claim.Line}");
            var message = $"Pixels may go dark at any time, because {line} gives {sharedNames} to {claim.Owner}.";
            var finding = new Finding(Severity.Fault, "pins", message) { Outputs = [.. shared.Select(gpio => outputOnGpio[gpio])] };

            var configNeedsThatBus = claim is BusClaim busClaim && buses.Any(bus => bus.Address.Bus == busClaim.Bus.Number);
            if (configNeedsThatBus)
            {
                yield return finding with
                {
                    Cure = "Use another pin.",
                };
            }
            else
            {
                yield return finding with
                {
                    Cure = "Use another pin, or turn that line off and reboot; 'sudo pixelbridge setup' does it for you.",
                    BootChanges = [new SuspendLine(claim.Line!, $"{claim.Owner} stops working")],
                };
            }
        }
    }
}
