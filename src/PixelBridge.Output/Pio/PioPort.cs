using System.ComponentModel;
using System.Diagnostics;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Pins;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Pio;

/// <summary>The pins of a Pi 5. A write returns when the frame's last bit has left, on every kernel.</summary>
internal sealed class PioPort : IPinPort
{
    /// <summary>For the end of a reset to leave the FIFO. A machine that is stopped keeps its pins as they are.</summary>
    private static readonly TimeSpan Drain = TimeSpan.FromMilliseconds(1);

    private static readonly byte[] Fence = BitConverter.GetBytes(PinFormat.MaskFlag);

    private readonly IDeviceFile _file;
    private readonly HashSet<(int Gpio, bool Invert)> _connected = [];
    private readonly Stopwatch _sinceOpened = Stopwatch.StartNew();
    private PioMachine? _machine;
    private PinPulses? _pulses;

    /// <summary>The time, on <see cref="_sinceOpened"/>, by which every frame that was given to the driver has left the pins.</summary>
    private TimeSpan _allSentAt;

    private PioPort(IDeviceFile file) => _file = file;

    public bool Underran { get; private set; }

    /// <exception cref="DeviceException">The pins cannot be driven.</exception>
    public static PioPort Open(PioFormat format, SystemFiles files, Func<string, IDeviceFile> open)
    {
        PioPort? port = null;
        try
        {
            port = new PioPort(open(PioFaults.Path));
            port.TryLoad(format);
            return port;
        }
        catch (Win32Exception error)
        {
            throw new DeviceException(PioFaults.Opening(error, files));
        }
        catch (DeviceException)
        {
            port?.Dispose();
            throw;
        }
    }

    public bool TryLoad(PinFormat format)
    {
        var (pulses, pins) = (((PioFormat)format).Pulses, format.Lanes.Select(lane => (lane.Gpio, lane.Invert)).ToArray());
        _connected.IntersectWith(pins);
        if (pulses == _pulses && _connected.Count == pins.Length)
        {
            return true;
        }

        try
        {
            WaitUntilAllIsSent();
            _machine ??= new PioMachine(_file);
            _machine.SetRunning(false);
            _machine.Load(pulses);

            // Connecting a pin again would drop its inversion for a moment.
            foreach (var (gpio, invert) in pins.Where(_connected.Add))
            {
                _machine.Connect(gpio, invert);
            }

            _machine.SetRunning(true);
            _pulses = pulses;
        }
        catch (Win32Exception error)
        {
            throw new DeviceException(PioFaults.SettingUp(error));
        }

        // A new pin may have been at any level, so its chips get a reset before their first bit.
        Thread.Sleep((format.NeededResetUs / 1000) + 1);
        return true;
    }

    public void Write(ReadOnlySpan<byte> frame)
    {
        try
        {
            // Late kernels only queue a transfer. A second one needs the same buffer, so it waits for the first.
            Queue(frame);
            _machine!.Send(Fence);
            Underran = _machine.HasStalled();
        }
        catch (Win32Exception error)
        {
            throw new DeviceException(error.NativeErrorCode == Errno.TimedOut ? PioFaults.Hung : PioFaults.Sending(error));
        }
    }

    public void Dispose()
    {
        WaitUntilAllIsSent();
        _file.Dispose();
    }

    /// <summary>Gives a frame to the driver, and notes when it will have left. A call that fails may still have started it.</summary>
    private void Queue(ReadOnlySpan<byte> frame)
    {
        var words = frame.Length / sizeof(uint);
        var duration = TimeSpan.FromMicroseconds(words * _pulses!.Value.PeriodNs / 1000);
        try
        {
            _machine!.Send(frame);
        }
        finally
        {
            var sentAt = _sinceOpened.Elapsed + duration;
            if (sentAt > _allSentAt)
            {
                _allSentAt = sentAt;
            }
        }
    }

    /// <summary>
    /// Stopping the machine or closing the file cuts a frame where it is, which latches a part of it and may leave a pin high.
    /// The fence does not prove that the frame has left, because that call can fail, and on Linux 6.18.39 to 6.18.52 a signal makes
    /// it return early. So this method goes by the clock.
    /// </summary>
    private void WaitUntilAllIsSent()
    {
        var remaining = _allSentAt - _sinceOpened.Elapsed;
        if (remaining > TimeSpan.Zero)
        {
            Thread.Sleep((int)Math.Ceiling(remaining.TotalMilliseconds));
        }

        Thread.Sleep(Drain);
    }
}
