using System.ComponentModel;
using System.Diagnostics;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Pins;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Pio;

/// <summary>The port for the pins of a Pi 5. A write returns when the frame's last bit has left, on every kernel.</summary>
internal sealed class PioPort : IPinPort
{
    /// <summary>How long the end of a reset may take to leave the FIFO. A machine that is stopped keeps its pins as they are.</summary>
    private static readonly TimeSpan FifoDrainTime = TimeSpan.FromMilliseconds(1);

    /// <summary>A transfer of one empty mask word, which changes no pin. <see cref="Write"/> sends it to wait for a frame.</summary>
    private static readonly byte[] Fence = BitConverter.GetBytes(PinFormat.MaskFlag);

    private readonly IDeviceFile _file;
    private readonly HashSet<Connection> _connected = [];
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
        var pulses = ((PioFormat)format).Pulses;
        var wanted = format.Lanes.Select(lane => new Connection(lane.Gpio, lane.Invert)).ToArray();
        _connected.IntersectWith(wanted);
        var missing = wanted.Except(_connected).ToArray();
        if (pulses == _pulses && missing.Length == 0)
        {
            return true;
        }

        try
        {
            WaitUntilAllIsSent();
            _machine ??= new PioMachine(_file);
            _machine.SetRunning(false);
            _machine.Load(pulses);

            // A pin that is connected already is left alone, because connecting it again would drop its inversion for a moment.
            foreach (var connection in missing)
            {
                _machine.Connect(connection.Gpio, connection.Invert);
                _connected.Add(connection);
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
            // Recent kernels only queue a transfer. A second transfer needs the same buffer, so it waits until the first is done.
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

        Thread.Sleep(FifoDrainTime);
    }

    private sealed record Connection(int Gpio, bool Invert);
}
