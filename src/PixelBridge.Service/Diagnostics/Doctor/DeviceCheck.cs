using PixelBridge.Output;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Spi;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Whether an output's spidev file is there and may be opened, and if not, which boot line it lacks.</summary>
internal static class DeviceCheck
{
    private const string Topic = "device";

    public static Finding Of(string name, SpiAddress address, Board board, SystemFiles files)
    {
        var header = board.Header(address.Bus);
        var pin = header is null ? "" : $" Its data is on header pin {header.Pin} (GPIO {header.Gpio}).";
        if (File.Exists(files.PathOf(address.ToString())))
        {
            var user = AccessCheck.AsWhom(files);
            return AccessCheck.Allows(address.ToString(), Ownership.ReadAndWrite, files) switch
            {
                true => new Finding(Severity.Ok, Topic, $"\"{name}\" can use {address}{user}.{pin}"),
                false => From(SpiFaults.Forbidden(address, files)),
                null => new Finding(
                    Severity.Unknown,
                    Topic,
                    $"An access control list decides whether \"{name}\" can use {address}{user}.{pin}"
                ),
            };
        }

        var missing = From(SpiFaults.Missing(address, board));
        if (header is null || !header.Has(address.ChipSelect))
        {
            return missing;
        }

        return (BootConfig.Read(files, board) is { } boot ? PinClaims.Of(header, boot) : null) switch
        {
            null => missing with { BootChanges = [new AddLine(header.EnableLine)] },
            var claim when address.ChipSelect > 0 && address.ChipSelect >= claim.ChipSelects.Count => missing with
            {
                Cure = $"Use /dev/spidev{address.Bus}.0, on the same wires: {Line(claim)} leaves this chip select out.",
            },
            var claim => missing with
            {
                Cure = $"config.txt already has {Line(claim)}, so reboot. If it is still missing, another overlay has its pins.",
            },
        };

        static string Line(PinClaim claim) => Words.Printable($"{claim.Line}");

        Finding From(Trouble fault) =>
            Finding.ForOutputFault(Topic, name, fault with { Cause = fault.Cause + pin }) with
            {
                IsLoggedElsewhere = true,
            };
    }
}
