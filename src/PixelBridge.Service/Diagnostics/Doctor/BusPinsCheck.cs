using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Whether each bus in the config will get all of its pins, once the lines that turn the buses on are there.</summary>
internal static class BusPinsCheck
{
    /// <param name="files">Null for a board that this machine is not.</param>
    public static IEnumerable<Finding> Of(IReadOnlyList<SpiPlan> buses, Board board, SystemFiles? files)
    {
        var boot = files is null ? null : BootConfig.Read(files, board);
        var users = buses
            .Select(bus => (bus.Settings.Name, Address: bus.Address))
            .Where(output => board.Header(output.Address.Bus) is not null)
            .DistinctBy(output => output.Address.Bus)
            .ToArray();
        var wanted = users
            .Select(output => board.Header(output.Address.Bus)!)
            .Select(bus => (boot is null ? null : PinClaims.Of(bus, boot)) ?? BusClaim.Usual(bus))
            .ToArray();
        var others = boot is null ? [] : PinClaims.Of(boot, board).Where(claim => UserOf(claim) is null).ToArray();

        // Two outputs on one data pin are an obstacle, which no boot line cures.
        return wanted.SelectMany(
            (bus, index) =>
                others
                    .Concat(wanted.Take(index).Where(earlier => earlier.Bus.Gpio != bus.Bus.Gpio))
                    .Where(rival => rival.Gpios.Intersect(bus.Gpios).Any())
                    .Select(rival => Clash(bus, rival))
                    .OfType<Finding>()
        );

        (string Name, SpiAddress Address)? UserOf(PinClaim claim) =>
            claim is BusClaim { Bus.Number: var number } && Array.FindIndex(users, user => user.Address.Bus == number) is >= 0 and var at
                ? users[at]
                : null;

        Finding? Clash(BusClaim bus, PinClaim rival)
        {
            PinClaim[] both = [bus, rival];
            var shared = bus.Gpios.Intersect(rival.Gpios).Order().ToArray();
            var pins = $"GPIO {Words.List(shared.Select(gpio => $"{gpio}"), "and")}";
            var lost = files is null || both.Any(claim => UserOf(claim) is { } user && !File.Exists(files.PathOf(user.Address.ToString())));
            var finding = new Finding(
                lost ? Severity.Fault : Severity.Warning,
                "pins",
                $"\"{UserOf(bus)!.Value.Name}\"{(UserOf(rival) is { } other ? $" or \"{other.Name}\"" : "")} may stay dark after a boot: "
                    + $"{bus.Owner} and {rival.Owner} both need {pins}, and only one of them gets to start."
            )
            {
                Outputs = [.. both.Select(claim => UserOf(claim)?.Name).OfType<string>()],
            };

            // Only bus 0's overlay takes away the device of a chip select that it drops.
            if (
                both.OfType<BusClaim>().FirstOrDefault(claim => claim.Bus.Number == 0 && shared.SequenceEqual(claim.ChipSelects.Skip(1)))
                is not { } main
            )
            {
                return finding with
                {
                    Cure =
                        rival.Line is { } line && UserOf(rival) is null
                            ? $"Take {Words.Printable(line.ToString())} out of {Words.Printable(line.File)} and reboot, or use another bus."
                            : "Use another bus, or take the pin's parameter off the overlay's line in config.txt and reboot.",
                };
            }

            if (UserOf(main) is { Address.ChipSelect: > 0 } second)
            {
                return finding with
                {
                    Cure = $"Use /dev/spidev0.0 for \"{second.Name}\", on the same wires; then run 'sudo pixelbridge setup'.",
                };
            }

            // Setup frees this pin, and without the boot files it is not known whether it has.
            if (boot is null)
            {
                return null;
            }

            var first = main.ChipSelects[0] == main.Bus.ChipSelectGpios[0] ? "" : $",cs0_pin={main.ChipSelects[0]}";
            var narrow = new AddLine($"dtoverlay={main.Bus.Overlay(1)}{first}", $"frees {pins}; /dev/spidev0.1 goes");
            return finding with
            {
                Cure =
                    $"Add the line {narrow.Line} to the end of {boot.Partition.ConfigPath} and reboot; 'sudo pixelbridge setup' does it for you.",
                BootChanges = [narrow],
            };
        }
    }
}
