using System.ComponentModel;
using System.Runtime.InteropServices;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Dpi;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Tests;

/// <summary>
/// A vc4 card with HDMI and DPI, by the kernel's byte offsets. It fails a test that draws on the picture that is showing, or
/// that changes mode with pulses on the pins.
/// </summary>
internal sealed class FakeDisplay : IDeviceFile
{
    private const int DpiCrtc = 65;
    private const int DpiId = 34;

    private readonly List<uint[]> _pictures = [];
    private (int Id, uint[] AsFlipped)? _showing;
    private (int Width, int LineTotal, int Height, int Lines) _mode;
    private int _pitch;
    private int _refreshes;
    private bool _probed;

    public TempFolder Root { get; } = new();

    public int Kilohertz { get; private set; }

    public int ModeSets { get; private set; }

    public bool ListsMode { get; init; }

    public bool HasDpi { get; init; } = true;

    public double ClockError { get; init; }

    public bool Hangs { get; set; }

    public (uint Request, int Errno) Failure { get; set; }

    public bool IsOpen { get; private set; } = true;

    /// <summary>One refresh, from its first pixel, and the dark start of the next. Blanking is low.</summary>
    public IEnumerable<(uint Levels, int Ticks)> Pins
    {
        get
        {
            var picture = _showing!.Value.AsFlipped;
            for (var line = 0; line < _mode.Height; line++)
            {
                var pixels = picture[(line * _pitch)..][.._mode.Width];
                Assert.Equal((0u, 0u), (pixels[0], pixels[^1]));
                foreach (var run in pixels.ContainsAnyExcept(0u) ? pixels.Select(pixel => (pixel, 1)) : [(0u, _mode.Width)])
                {
                    yield return run;
                }

                yield return (0, _mode.LineTotal - _mode.Width);
            }

            yield return (0, (_mode.Lines - _mode.Height + (Array.FindIndex(picture, pixel => pixel != 0) / _pitch)) * _mode.LineTotal);
        }
    }

    public DpiPort Open(PinsPlan plan)
    {
        Root.Write("dev/dri/card1", "");
        return DpiPort.Open((DpiFormat)plan.Format, new SystemFiles(Root.Path), _ => this);
    }

    public int Call(uint request, Span<byte> argument)
    {
        Assert.Equal((int)(request >> 16) & 0x3FFF, argument.Length);
        Assert.True(_showing is not var (id, asFlipped) || _pictures[id].SequenceEqual(asFlipped), "The picture that shows was drawn on.");
        var words = MemoryMarshal.Cast<byte, int>(argument);
        var longs = MemoryMarshal.Cast<byte, nint>(argument);
        switch (request == Failure.Request ? throw new Win32Exception(Failure.Errno) : request & 0xFF)
        {
            case 0x00:
                Marshal.Copy("vc4"u8.ToArray(), 0, longs[3], 3);
                longs[2] = 3;
                break;
            case 0xA0:
                Marshal.Copy(new[] { 50, DpiCrtc }, 0, longs[1], 2);
                Marshal.Copy(new[] { 32, DpiId }, 0, longs[2], 2);
                (words[9], words[10]) = (2, HasDpi ? 2 : 1);
                break;
            case 0xA7:
                _probed |= words[12] == DpiId && words[8] == 0;
                Marshal.WriteInt32(longs[0], words[12] - 1);
                (words[8], words[13]) = words[12] == DpiId ? (ListsMode ? 1 : 0, 17) : (1, 11);
                break;
            case 0xA6:
                words[3] = words[0] == DpiId - 1 ? 2 : 1;
                break;
            case 0xB2:
                _pitch = words[1] + 16;
                _pictures.Add(GC.AllocateArray<uint>(_pitch * words[0], pinned: true));
                (words[4], words[5], longs[3]) = (_pictures.Count, 4 * _pitch, 4 * _pitch * words[0]);
                break;
            case 0xB3:
                longs[1] = words[0];
                break;
            case 0xB8:
                Assert.Equal((0x34325258, 4 * _pitch), (words[3], words[9]));
                words[0] = words[5] - 1;
                break;
            case 0xA2:
                Assert.False(_showing?.AsFlipped.ContainsAnyExcept(0u) ?? false, "The mode was changed with pulses on the pins.");
                if (words[8] == 1)
                {
                    Assert.Equal((true, DpiId, DpiCrtc), (_probed, Marshal.ReadInt32(longs[0]), words[3]));
                    var edges = MemoryMarshal.Cast<byte, ushort>(argument[40..]);
                    (_mode, Kilohertz, ModeSets) = ((edges[0], edges[3], edges[5], edges[8]), words[9], ModeSets + 1);
                    Show(words[4]);
                }

                break;
            case 0xB0:
                Assert.Equal((DpiCrtc, 1), (words[0], words[2]));
                Show(words[1]);
                break;
            case 0xAF:
                _showing = _showing?.Id == words[0] ? null : _showing;
                break;
        }

        return 0;
    }

    // Each flip comes 20 refreshes after the last.
    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        _refreshes += 20;
        var microseconds = (long)(1000.0 * _refreshes * _mode.LineTotal * _mode.Lines / Kilohertz / (1 + ClockError));
        MemoryMarshal
            .AsBytes<int>([2, 32, 0, 0, (int)(microseconds / 1_000_000), (int)(microseconds % 1_000_000), _refreshes, 0])
            .CopyTo(buffer);
        return Hangs ? 0 : 32;
    }

    public nint Map(long offset, int bytes) => Marshal.UnsafeAddrOfPinnedArrayElement(_pictures[(int)offset - 1], 0);

    public void Dispose()
    {
        if (IsOpen)
        {
            IsOpen = false;
            Root.Dispose();
        }
    }

    private void Show(int id) => _showing = (id, [.. _pictures[id]]);
}
