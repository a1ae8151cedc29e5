using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;
using PixelBridge.Service.Diagnostics.Boot;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>
/// Checks that config.txt pins the core clock to one rate. Before the Pi 5, the SPI clock is divided from the core clock, which slows
/// down when the board idles and so stretches every pulse.
/// </summary>
internal static class CoreClockCheck
{
    private const string Topic = "core clock";

    /// <summary>With this key set, a Pi 4's firmware is reported to run the core at 550 MHz, whatever core_freq says.</summary>
    private const string FourKKey = "hdmi_enable_4kp60";

    private const int FourKMhz = 550;
    private const int Pi4TopMhz = 500;
    private const int Pi4IdleMhz = 200;
    private const int Pi3IdleMhz = 250;
    private const int LowestBelievableMhz = 50;
    private const int HighestBelievableMhz = 2000;
    private const int HzPerMhz = 1_000_000;

    private static readonly string[] ClockKeys = ["core_freq", "core_freq_min", "core_freq_fixed", "force_turbo", "gpu_freq", FourKKey];

    /// <returns>The finding, or null if the core clock does not matter to this config.</returns>
    public static Finding? Of(IReadOnlyList<SpiPlan> buses, Board board, SystemFiles files)
    {
        var formats = buses.Select(bus => bus.Format).OfType<SingleWireFormat>().ToArray();
        if (formats.Length == 0)
        {
            return null;
        }

        if (!board.HasScalingClock)
        {
            return board.Family == BoardFamily.Pi5 ? new Finding(Severity.Ok, Topic, "The Pi 5's SPI clock is fixed.") : null;
        }

        var partition = BootPartition.Of(files);
        var boot = BootConfig.Read(files, board);
        var cure = new PinningCure(partition.ConfigPath, RateToPin(board, boot));
        if (boot is null)
        {
            var message = $"{partition.ConfigPath} cannot be read, so it is not known whether the core clock is pinned.";
            return new Finding(Severity.Unknown, Topic, message, partition.IsMounted ? cure.Text : partition.HowToMount);
        }

        if (ClockKeys.Any(boot.IsUncertain) && !cure.Lines.All(boot.Has))
        {
            var message = $"{partition.ConfigPath} sets the core clock under a condition that cannot be judged from here.";
            return cure.For(Severity.Unknown, message);
        }

        var topMhz = TopRate(board, boot);

        // A low core_freq alone is not trusted, because boards have been seen to scale until core_freq_min was given too.
        var isPinned = boot.Number("core_freq_fixed") == 1 || boot.Number("force_turbo") == 1 || boot.Number("core_freq_min") >= topMhz;
        return isPinned ? OfPinnedClock(topMhz, formats, cure) : OfScalingClock(topMhz, board, boot, cure);
    }

    private static int RateToPin(Board board, BootConfig? boot)
    {
        // A Pi 3 is pinned at its idle rate, where heat and low voltage cannot slow it further.
        if (board.Family == BoardFamily.Pi3)
        {
            return Pi3IdleMhz;
        }

        return boot?.MayBeSet(FourKKey) == true ? FourKMhz : Pi4TopMhz;
    }

    private static bool IsRaisedByFourK(Board board, BootConfig boot) => board.Family == BoardFamily.Pi4 && boot.Number(FourKKey) == 1;

    private static int TopRate(Board board, BootConfig boot)
    {
        if (IsRaisedByFourK(board, boot))
        {
            return FourKMhz;
        }

        var defaultMhz = board.ClocksHz[0] / HzPerMhz;
        return boot.Number("core_freq") ?? boot.Number("gpu_freq") ?? defaultMhz;
    }

    private static Finding OfScalingClock(int topMhz, Board board, BootConfig boot, PinningCure cure)
    {
        // The firmware may hold the clock still for the serial port, whose baud rate is divided from it too.
        if (boot.MayBeSet("enable_uart"))
        {
            return cure.For(Severity.Unknown, "enable_uart=1 may hold the core clock still, but it is not known at what rate.");
        }

        var defaultIdleMhz = board.Family == BoardFamily.Pi3 ? Pi3IdleMhz : Pi4IdleMhz;
        var idleMhz = boot.Number("core_freq_min") ?? defaultIdleMhz;
        var stretch = (double)topMhz / idleMhz;
        var figures =
            idleMhz < topMhz
                ? $"It falls from {topMhz} to {idleMhz} MHz when the board idles, which makes every pulse {stretch:0.0} times too long."
                : "It may change as the board works.";
        var fourKNote = IsRaisedByFourK(board, boot) ? $" {FourKKey}=1 sets its top rate to {FourKMhz} MHz." : "";
        var message = $"The pixels will show white or random colours, because the core clock is not pinned.{fourKNote}";
        return cure.For(Severity.Fault, message) with { Figures = figures };
    }

    private static Finding OfPinnedClock(int mhz, SingleWireFormat[] formats, PinningCure cure)
    {
        if (Array.Find(formats, format => !GivesPulsesOf(format, mhz)) is { Chip: var chip })
        {
            var message = $"The pixels will show wrong colours, because a core clock of {mhz} MHz cannot give the pulses of {chip.Name}.";
            return cure.For(Severity.Fault, message);
        }

        var pinned = $"config.txt pins the core clock at {mhz} MHz. If that was added since the last boot, reboot.";
        return new Finding(Severity.Ok, Topic, pinned);
    }

    private static bool GivesPulsesOf(SingleWireFormat format, int coreMhz)
    {
        if (coreMhz is < LowestBelievableMhz or > HighestBelievableMhz)
        {
            return false;
        }

        var symbols = format.Symbols with { BitNs = SpiBus.BitNs(coreMhz * HzPerMhz, format.RequestHz) };
        return SymbolPlanner.Margin(symbols, format.Timing) >= 0;
    }

    /// <summary>The cure of adding the two lines that pin the core clock.</summary>
    private sealed record PinningCure(string ConfigPath, int Mhz)
    {
        public string[] Lines => [$"core_freq={Mhz}", $"core_freq_min={Mhz}"];

        public string Text =>
            $"Add the lines {Lines[0]} and {Lines[1]} under [all] at the end of {ConfigPath} and reboot; "
            + "'sudo pixelbridge setup' does it for you.";

        /// <summary>Makes a finding that has this cure.</summary>
        public Finding For(Severity level, string message) =>
            new(level, Topic, message, Text) { BootChanges = [.. Lines.Select(line => new AddLine(line))] };
    }
}
