using System.Globalization;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Spi;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Boot;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>A frame is one transfer, so spidev's buffer must hold it.</summary>
internal static class BufferCheck
{
    private const string Topic = "bufsiz";
    private const string Key = "spidev.bufsiz";

    public static Finding Of(int frameBytes, Board board, SystemFiles files)
    {
        // With SPI off the driver is not loaded, and the command line says what its buffer will be.
        var line = KernelCommandLine.Read(board, files);
        var booted = SizeIn(line);
        if ((files.SpiBufferSize ?? booted) is not { } size)
        {
            return new Finding(
                Severity.Unknown,
                Topic,
                $"spidev's buffer size cannot be read. The longest frame has {frameBytes} bytes.",
                SpiFaults.FitsBuffer(frameBytes, SpiFaults.DefaultBufferSize) ? "" : SpiFaults.BufferTooSmall(frameBytes, null).Cure
            );
        }

        if (SpiFaults.FitsBuffer(frameBytes, size))
        {
            return new Finding(Severity.Ok, Topic, $"spidev's buffer of {size} bytes holds the longest frame, of {frameBytes}.");
        }

        var (fault, path) = (SpiFaults.BufferTooSmall(frameBytes, size), line is null ? null : Words.Printable(line.Path));
        var finding = new Finding(
            Severity.Fault,
            Topic,
            "Long strings stay dark, because their frames do not fit spidev's buffer.",
            fault.Cure
        )
        {
            Figures = fault.Cause,
            IsLoggedElsewhere = true,
        };
        return booted is { } next && SpiFaults.FitsBuffer(frameBytes, next)
            ? finding with
            {
                Cure = $"{path} already has {Key}={next}, so reboot.",
            }
            : finding with
            {
                Cure = path is null ? fault.Cure : $"{fault.Cure} The command line is in {path}.",
                BootChanges = [For(frameBytes)],
            };
    }

    /// <summary>When there has to be a reboot anyway, room for a longer string, so that a later edit needs no second one.</summary>
    public static IEnumerable<BootChange> Room(IReadOnlyList<BootChange> changes, Board board, SystemFiles files)
    {
        var roomy = SpiFaults.BufferSizeFor(1);
        var enough = changes.Any(change => change is SetWord { Key: Key }) || files.SpiBufferSize >= roomy;
        return changes.Count > 0 && !enough && SizeIn(KernelCommandLine.Read(board, files)) < roomy ? [For(roomy)] : [];
    }

    private static SetWord For(int frameBytes) => new(Key, $"{SpiFaults.BufferSizeFor(frameBytes)}");

    private static int? SizeIn(KernelCommandLine? line) =>
        line?.Text is null ? null
        : int.TryParse(line[Key], CultureInfo.InvariantCulture, out var size) ? size
        : SpiFaults.DefaultBufferSize;
}
