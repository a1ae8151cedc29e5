using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Checks that each SPI bus in the config will get all of its pins, once the boot files turn all those buses on.</summary>
internal sealed class BusPinsCheck
{
    private readonly Board _board;
    private readonly BootConfig? _boot;
    private readonly Func<SpiAddress, bool> _deviceExists;

    /// <summary>This holds the first output on each of the header's buses.</summary>
    private readonly BusOutput[] _outputs;

    /// <param name="boot">The boot files, or null if they are not known.</param>
    private BusPinsCheck(IReadOnlyList<SpiPlan> buses, Board board, BootConfig? boot, Func<SpiAddress, bool> deviceExists)
    {
        _board = board;
        _boot = boot;
        _deviceExists = deviceExists;
        _outputs = buses
            .Select(bus => new BusOutput(bus.Settings.Name, bus.Address))
            .Where(output => board.Header(output.Address.Bus) is not null)
            .DistinctBy(output => output.Address.Bus)
            .ToArray();
    }

    public static IEnumerable<Finding> Of(IReadOnlyList<SpiPlan> buses, Board board, SystemFiles files)
    {
        var boot = BootConfig.Read(files, board);
        return new BusPinsCheck(buses, board, boot, address => File.Exists(files.PathOf(address.ToString()))).FindClashes();
    }

    /// <summary>Checks a config that will run on another machine, whose boot files and devices are not known.</summary>
    public static IEnumerable<Finding> ForOtherMachine(IReadOnlyList<SpiPlan> buses, Board board) =>
        new BusPinsCheck(buses, board, boot: null, deviceExists: _ => false).FindClashes();

    private static int[] SharedGpios(PinClaim one, PinClaim other) => [.. one.Gpios.Intersect(other.Gpios).Order()];

    private static string Describe(int[] gpios) => $"GPIO {Words.List(gpios.Select(gpio => $"{gpio}"), "and")}";

    private List<Finding> FindClashes()
    {
        var ourClaims = Array.ConvertAll(_outputs, ClaimOf);
        var allClaims = _boot is null ? [] : PinClaims.All(_boot, _board);
        var otherClaims = allClaims.Where(claim => OutputUsing(claim) is null).ToArray();
        var findings = new List<Finding>();
        foreach (var (index, claim) in ourClaims.Index())
        {
            // SpiBusCheck reports two outputs on the same data pin, because no boot line can cure that.
            var earlierClaims = ourClaims.Take(index).Where(earlier => earlier.Bus.Gpio != claim.Bus.Gpio);
            foreach (var rival in otherClaims.Concat(earlierClaims))
            {
                if (OfClash(claim, rival) is { } finding)
                {
                    findings.Add(finding);
                }
            }
        }

        return findings;
    }

    private BusClaim ClaimOf(BusOutput output)
    {
        var bus = _board.Header(output.Address.Bus)!;
        var inBootFiles = _boot is null ? null : PinClaims.OfBus(bus, _boot);
        return inBootFiles ?? BusClaim.Usual(bus);
    }

    private BusOutput? OutputUsing(PinClaim claim) =>
        claim is BusClaim busClaim ? Array.Find(_outputs, output => output.Address.Bus == busClaim.Bus.Number) : null;

    /// <returns>The finding, or null if the two claims are not known to clash.</returns>
    private Finding? OfClash(BusClaim claim, PinClaim rival)
    {
        var shared = SharedGpios(claim, rival);
        if (shared.Length == 0)
        {
            return null;
        }

        var finding = DescribeClash(claim, rival, shared);

        // Setup can free the second chip select of bus 0 only. The other buses' overlays leave a device behind for one that they drop.
        var busZero = new[] { claim, rival }.OfType<BusClaim>().FirstOrDefault(each => each.Bus.Number == 0);
        if (busZero is null || !shared.SequenceEqual(busZero.ChipSelects.Skip(1)))
        {
            return finding with { Cure = CureByHand(rival) };
        }

        if (OutputUsing(busZero) is { Address.ChipSelect: > 0 } output)
        {
            return finding with
            {
                Cure = $"Use /dev/spidev0.0 for \"{output.Name}\", on the same wires; then run 'sudo pixelbridge setup'.",
            };
        }

        // Without the boot files, it is not known whether setup has freed the pin already.
        if (_boot is null)
        {
            return null;
        }

        var firstChipSelect = busZero.ChipSelects[0];
        var keepMovedPin = firstChipSelect == busZero.Bus.ChipSelectGpios[0] ? "" : $",cs0_pin={firstChipSelect}";
        var line = $"dtoverlay={busZero.Bus.Overlay(1)}{keepMovedPin}";
        return finding with
        {
            Cure = $"Add the line {line} to the end of {_boot.Partition.ConfigPath} and reboot; 'sudo pixelbridge setup' does it for you.",
            BootChanges = [new AddLine(line, $"frees {Describe(shared)}; /dev/spidev0.1 goes")],
        };
    }

    private Finding DescribeClash(BusClaim claim, PinClaim rival, int[] shared)
    {
        var outputs = new[] { OutputUsing(claim), OutputUsing(rival) }.OfType<BusOutput>().ToArray();
        var names = string.Join(" or ", outputs.Select(output => $"\"{output.Name}\""));

        // If every device exists, then our buses got their pins at this boot, although they may not at the next.
        var level = outputs.All(output => _deviceExists(output.Address)) ? Severity.Warning : Severity.Fault;
        var message =
            $"{names} may stay dark after a boot: "
            + $"{claim.Owner} and {rival.Owner} both need {Describe(shared)}, and only one of them gets to start.";
        return new Finding(level, "pins", message) { Outputs = [.. outputs.Select(output => output.Name)] };
    }

    private string CureByHand(PinClaim rival)
    {
        if (rival.Line is { } line && OutputUsing(rival) is null)
        {
            return $"Take {Words.Printable(line.ToString())} out of {Words.Printable(line.File)} and reboot, or use another bus.";
        }

        return "Use another bus, or take the pin's parameter off the overlay's line in config.txt and reboot.";
    }

    private sealed record BusOutput(string Name, SpiAddress Address);
}
