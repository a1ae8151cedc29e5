using System.Globalization;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Spi;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Checks that spidev's buffer holds the longest frame, because a frame must be sent in one transfer.</summary>
internal static class SpiBufferCheck
{
    private const string Topic = "bufsiz";
    private const string Parameter = "spidev.bufsiz";

    public static Finding Of(IReadOnlyList<SpiPlan> buses, Board board, SystemFiles files)
    {
        var size = files.SpiBufferSize ?? SpiFaults.DefaultBufferSize;
        var tooLong = buses.Where(bus => !SpiFaults.FitsBuffer(bus.Format.FrameBytes, size));
        var longestFrame = buses.Max(bus => bus.Format.FrameBytes);
        return OfLongestFrame(longestFrame, board, files).About(tooLong.Select(bus => bus.Output));
    }

    /// <summary>
    /// When other changes need a reboot anyway, this also enlarges the buffer, so that a longer string later needs no second reboot.
    /// </summary>
    public static IEnumerable<BootChange> RoomToGrow(IReadOnlyList<BootChange> changes, Board board, SystemFiles files)
    {
        if (changes.Count == 0 || changes.Any(change => change is SetKernelParameter { Key: Parameter }))
        {
            return [];
        }

        // Even for the shortest frame, the size that we recommend is far above the kernel's default.
        var recommended = SpiFaults.BufferSizeFor(1);
        if (files.SpiBufferSize >= recommended)
        {
            return [];
        }

        var sizeAtNextBoot = SizeSetBy(KernelCommandLine.Read(board, files));
        return sizeAtNextBoot < recommended ? [ChangeToHold(recommended)] : [];
    }

    private static Finding OfLongestFrame(int frameBytes, Board board, SystemFiles files)
    {
        var commandLine = KernelCommandLine.Read(board, files);
        var sizeAtNextBoot = SizeSetBy(commandLine);

        // While SPI is off the driver is not loaded, and only the command line says how large its buffer will be.
        if ((files.SpiBufferSize ?? sizeAtNextBoot) is not { } size)
        {
            var fitsDefault = SpiFaults.FitsBuffer(frameBytes, SpiFaults.DefaultBufferSize);
            return new Finding(
                Severity.Unknown,
                Topic,
                $"spidev's buffer size cannot be read. The longest frame has {frameBytes} bytes.",
                fitsDefault ? "" : SpiFaults.BufferTooSmall(frameBytes, null).Cure
            );
        }

        if (SpiFaults.FitsBuffer(frameBytes, size))
        {
            return new Finding(Severity.Ok, Topic, $"spidev's buffer of {size} bytes holds the longest frame, of {frameBytes}.");
        }

        const string Message = "Long strings stay dark, because their frames do not fit spidev's buffer.";
        var fault = SpiFaults.BufferTooSmall(frameBytes, size);
        var finding = new Finding(Severity.Fault, Topic, Message, fault.Cure) { Figures = fault.Cause, IsLoggedElsewhere = true };
        if (commandLine is null)
        {
            return finding with { BootChanges = [ChangeToHold(frameBytes)] };
        }

        var path = Words.Printable(commandLine.Path);
        if (sizeAtNextBoot is { } nextSize && SpiFaults.FitsBuffer(frameBytes, nextSize))
        {
            return finding with { Cure = $"{path} already has {Parameter}={nextSize}, so reboot." };
        }

        return finding with
        {
            Cure = $"{fault.Cure} The command line is in {path}.",
            BootChanges = [ChangeToHold(frameBytes)],
        };
    }

    private static SetKernelParameter ChangeToHold(int frameBytes) => new(Parameter, $"{SpiFaults.BufferSizeFor(frameBytes)}");

    /// <returns>The buffer's size after a boot with this command line, or null if the command line cannot be read.</returns>
    private static int? SizeSetBy(KernelCommandLine? commandLine)
    {
        if (commandLine?.Text is null)
        {
            return null;
        }

        return int.TryParse(commandLine[Parameter], CultureInfo.InvariantCulture, out var size) ? size : SpiFaults.DefaultBufferSize;
    }
}
