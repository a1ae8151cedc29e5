using System.Globalization;
using System.Text.RegularExpressions;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Output.Spi;

/// <summary>What goes wrong with a spidev device, each with its cure.</summary>
internal static partial class SpiFaults
{
    public const int DefaultBufferSize = 4096;

    /// <summary>On arm64, spidev rounds a transfer up to this before it compares it with bufsiz.</summary>
    private const int DmaAlignment = 128;

    public static bool FitsBuffer(int frameBytes, int bufferSize) =>
        (frameBytes + DmaAlignment - 1) / DmaAlignment * DmaAlignment <= bufferSize;

    /// <summary>A multiple of 64 KiB, so that a longer string later does not need another reboot.</summary>
    public static int BufferSizeFor(int frameBytes) => (frameBytes + 65535) / 65536 * 65536;

    public static Trouble Missing(SpiAddress address, Board board) =>
        new($"{address} does not exist.", board.HowToEnable(address.Bus, address.ChipSelect));

    public static Trouble Forbidden(SpiAddress address, SystemFiles files) =>
        AccessFaults.Forbidden(address.ToString(), subsystem: "spidev", usualGroup: "spi", files);

    public static Trouble BufferTooSmall(int frameBytes, int? bufferSize) =>
        new(
            $"A frame of {frameBytes} bytes does not fit spidev's "
                + $"buffer{(bufferSize is null ? "" : $" of {bufferSize}")}, and splitting it would tear the picture.",
            $"Add spidev.bufsiz={BufferSizeFor(frameBytes)} to the kernel's command line (cmdline.txt) "
                + "and reboot; 'sudo pixelbridge setup' does it for you."
        );

    public static Trouble? TooLongForController(WireFormat format)
    {
        // A pause does no harm to chips with a clock, except that it latches a WS2801.
        if (format.FrameBytes <= format.Bus.LongestTransfer || (format is ClockedFormat && format.Rest == TimeSpan.Zero))
        {
            return null;
        }

        return new Trouble(
            $"A frame of {format.FrameBytes} bytes is longer than the "
                + $"{format.Bus.LongestTransfer} that this board can send without a pause.",
            $"Shorten the string by {100 - (100L * format.Bus.LongestTransfer / format.FrameBytes)} %, or use a Pi 5."
        );
    }

    public static Trouble Hung(string device) =>
        new(
            $"A transfer on {device} has not returned.",
            "The output resumes by itself if it does. If not, look for SPI or DMA errors with 'dmesg', update the kernel, and reboot."
        );

    /// <summary>System.Device.Gpio reports every failure as an IOException, with the errno only in its text.</summary>
    public static Trouble From(IOException error, SpiAddress address, Board board, SystemFiles files, int frameBytes) =>
        (
            ErrorNumber().Match(error.Message) is { Success: true } match
                ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
                : 0
        ) switch
        {
            Errno.NoSuchFile or Errno.NoSuchAddress or Errno.NoSuchDevice => Missing(address, board),
            Errno.NotPermitted or Errno.AccessDenied => Forbidden(address, files),
            Errno.MessageTooLong => BufferTooSmall(frameBytes, null),
            Errno.NoMemory => new(
                $"The kernel has no memory for {address}'s buffers.",
                "Lower spidev.bufsiz on the kernel's command line (cmdline.txt) and reboot."
            ),
            Errno.Invalid => new($"{address} refuses the SPI mode or clock.", "Remove \"spiMode\" and \"clockHz\" from the output."),
            _ => new(
                $"{address} failed: {error.Message.TrimEnd('.')}.",
                "It is being retried. If this lasts, look for SPI errors with 'dmesg', and check the power supply."
            ),
        };

    [GeneratedRegex("Error ([0-9]{1,4})")]
    private static partial Regex ErrorNumber();
}
