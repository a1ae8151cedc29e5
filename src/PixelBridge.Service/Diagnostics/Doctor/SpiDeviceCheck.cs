using PixelBridge.Output;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Spi;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Checks that an output's spidev file exists and may be opened. For a missing file, it finds the boot line to add.</summary>
internal static class SpiDeviceCheck
{
    private const string Topic = "device";

    public static Finding Of(string name, SpiAddress address, Board board, SystemFiles files)
    {
        var header = board.Header(address.Bus);
        if (File.Exists(files.PathOf(address.ToString())))
        {
            return OfAccess(name, address, header, files);
        }

        var missing = OfFault(name, SpiFaults.Missing(address, board), header);
        if (header is null || !header.Has(address.ChipSelect))
        {
            return missing;
        }

        var boot = BootConfig.Read(files, board);
        var claim = boot is null ? null : PinClaims.OfBus(header, boot);
        if (claim is null)
        {
            return missing with { BootChanges = [new AddLine(header.EnableLine)] };
        }

        var line = Words.Printable($"{claim.Line}");
        if (address.ChipSelect > 0 && address.ChipSelect >= claim.ChipSelects.Count)
        {
            return missing with { Cure = $"Use /dev/spidev{address.Bus}.0, on the same wires: {line} leaves this chip select out." };
        }

        return missing with
        {
            Cure = $"config.txt already has {line}, so reboot. If it is still missing, another overlay has its pins.",
        };
    }

    private static Finding OfAccess(string name, SpiAddress address, HeaderBus? header, SystemFiles files)
    {
        var canUse = $"\"{name}\" can use {address}{AccessCheck.AsWhom(files)}.{PinNote(header)}";
        return AccessCheck.Allows(address.ToString(), Ownership.ReadAndWrite, files) switch
        {
            true => new Finding(Severity.Ok, Topic, canUse),
            false => OfFault(name, SpiFaults.Forbidden(address, files), header),
            null => new Finding(Severity.Unknown, Topic, $"An access control list decides whether {canUse}"),
        };
    }

    private static Finding OfFault(string name, Trouble fault, HeaderBus? header)
    {
        var withPin = fault with { Cause = fault.Cause + PinNote(header) };
        return Finding.ForOutputFault(Topic, name, withPin) with { IsLoggedElsewhere = true };
    }

    private static string PinNote(HeaderBus? header) =>
        header is null ? "" : $" Its data is on header pin {header.Pin} (GPIO {header.Gpio}).";
}
