using System.Globalization;
using System.Text.RegularExpressions;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Output.Spi;

/// <summary>The faults of a spidev device, each with its cure.</summary>
internal static partial class SpiFaults
{
    public const int DefaultBufferSize = 4096;

    /// <summary>On arm64, spidev rounds a transfer's length up to a multiple of this before it compares it with bufsiz.</summary>
    private const int DmaAlignment = 128;

    private const int BufferSizeStep = 64 * 1024;

    public static bool FitsBuffer(int frameBytes, int bufferSize) => RoundUp(frameBytes, DmaAlignment) <= bufferSize;

    /// <summary>
    /// The buffer size to suggest. It is a multiple of 64 KiB, so that lengthening the string seldom needs another reboot.
    /// </summary>
    public static int BufferSizeFor(int frameBytes) => RoundUp(frameBytes, BufferSizeStep);

    public static Trouble Missing(SpiAddress address, Board board) =>
        new($"{address} does not exist.", board.HowToEnable(address.Bus, address.ChipSelect));

    public static Trouble Forbidden(SpiAddress address, SystemFiles files) =>
        AccessFaults.Forbidden(address.ToString(), subsystem: "spidev", usualGroup: "spi", files);

    /// <param name="bufferSize">The size of spidev's buffer, if it is known.</param>
    public static Trouble BufferTooSmall(int frameBytes, int? bufferSize)
    {
        var buffer = bufferSize is null ? "spidev's buffer" : $"spidev's buffer of {bufferSize}";
        return new Trouble(
            $"A frame of {frameBytes} bytes does not fit {buffer}, and splitting it would tear the picture.",
            $"Add spidev.bufsiz={BufferSizeFor(frameBytes)} to the kernel's command line (cmdline.txt) "
                + "and reboot; 'sudo pixelbridge setup' does it for you."
        );
    }

    /// <returns>The fault, or null if the controller can send these frames.</returns>
    public static Trouble? TooLongForController(WireFormat format)
    {
        // A pause does no harm to chips with a clock wire, except that it makes a WS2801 latch.
        var survivesPause = format is ClockedFormat && format.Rest == TimeSpan.Zero;
        var longest = format.Bus.LongestTransfer;
        if (format.FrameBytes <= longest || survivesPause)
        {
            return null;
        }

        var percentThatFits = 100L * longest / format.FrameBytes;
        return new Trouble(
            $"A frame of {format.FrameBytes} bytes is longer than the {longest} that this board can send without a pause.",
            $"Shorten the string by {100 - percentThatFits} %, or use a Pi 5."
        );
    }

    public static Trouble Hung(string device) =>
        new(
            $"A transfer on {device} has not returned.",
            "The output resumes by itself if it does. If not, look for SPI or DMA errors with 'dmesg', update the kernel, and reboot."
        );

    public static Trouble From(IOException error, SpiAddress address, Board board, SystemFiles files, int frameBytes) =>
        ErrnoOf(error) switch
        {
            Errno.NoSuchFile or Errno.NoSuchAddress or Errno.NoSuchDevice => Missing(address, board),
            Errno.NotPermitted or Errno.AccessDenied => Forbidden(address, files),
            Errno.MessageTooLong => BufferTooSmall(frameBytes, bufferSize: null),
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

    private static int RoundUp(int value, int multiple) => (value + multiple - 1) / multiple * multiple;

    /// <summary>System.Device.Gpio reports every failure as an IOException, and gives the errno only in its text.</summary>
    private static int? ErrnoOf(IOException error)
    {
        var match = ErrorNumber().Match(error.Message);
        return match.Success ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : null;
    }

    [GeneratedRegex("Error ([0-9]{1,4})")]
    private static partial Regex ErrorNumber();
}
