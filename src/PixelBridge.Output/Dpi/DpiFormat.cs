using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Pins;

namespace PixelBridge.Output.Dpi;

/// <summary>
/// The frames of the display controller, which puts bit k of each display pixel on GPIO 4 + k. A picture is therefore 24 waveforms.
/// Each data word of a frame is drawn as a cell, which is a run of display pixels that lasts one bit. The cells are drawn in reading
/// order from the second line. The first line and the last lines stay dark, and are the reset.
/// </summary>
internal sealed class DpiFormat : PinFormat
{
    private const int WidestLine = 1440;
    private const int MostLinesOnPi4 = 7680;
    private const int MostLinesOnPi3 = 2048;
    private const int FewestDarkLines = 2;
    private const int FirstLitLine = 1;
    private const int PixelsPerVector = 4;

    /// <summary>
    /// Every refresh costs an interrupt, so a picture for short strings is padded with dark lines until it takes this long.
    /// It is not padded further, because dithering needs 100 refreshes a second.
    /// </summary>
    private const int ShortestRefreshUs = 10_000;

    private readonly Dictionary<PulseTiming, PinPulses> _pulses;
    private readonly BoardFamily _family;
    private readonly int _pixelsPerCell;
    private readonly int _cellsPerLine;

    /// <summary>The shape of a cell, four display pixels at a time.</summary>
    private readonly HighLanes[] _cellShape;

    /// <param name="pulses">The pulses for each chip's timing. All of them have the same clock and the same length.</param>
    public DpiFormat(IEnumerable<Lane> lanes, Dictionary<PulseTiming, PinPulses> pulses, BoardFamily family)
        : base(lanes)
    {
        _pulses = pulses;
        _family = family;
        var anyPulses = pulses.Values.First();
        Clock = anyPulses.Clock;
        _pixelsPerCell = anyPulses.Length;
        _cellsPerLine = WidestLine / _pixelsPerCell;

        var width = _cellsPerLine * _pixelsPerCell;
        var lineUs = new DpiMode(Clock, width, Height: 1).LineUs;
        var linesInReset = (int)(NeededResetUs / lineUs) + 1;
        var darkLines = Math.Max(FewestDarkLines, linesInReset - DpiMode.BlankLines);
        var litLines = (Bits + _cellsPerLine - 1) / _cellsPerLine;
        var paddedHeight = (int)(ShortestRefreshUs / lineUs) - DpiMode.BlankLines;
        Mode = new DpiMode(Clock, width, Math.Max(litLines + darkLines, paddedHeight));
        ResetUs = (Mode.Height + DpiMode.BlankLines - litLines) * lineUs;

        var mostLines = family == BoardFamily.Pi4 ? MostLinesOnPi4 : MostLinesOnPi3;
        MostBits = (mostLines - darkLines) * _cellsPerLine;

        _cellShape = [.. Enumerable.Range(0, _pixelsPerCell).Chunk(PixelsPerVector).Select(HighLanesAt)];
    }

    public DpiMode Mode { get; }

    public override string Route => "DPI";

    public override PinClock Clock { get; }

    public override int MostBits { get; }

    public override TimeSpan Duration => Mode.Refresh;

    public override double ResetUs { get; }

    public override PinFormat With(IEnumerable<Lane> lanes) => new DpiFormat(lanes, _pulses, _family);

    public override PinPulses PulsesOf(Lane lane) => _pulses[lane.Timing];

    public override int GapBefore(int bit) => bit % _cellsPerLine == 0 ? DpiMode.BlankPixels : 0;

    /// <summary>Draws a frame. It writes the picture in order and reads nothing back, because the display's memory is not cached.</summary>
    /// <param name="picture">A picture that is dark, or that this format has drawn before.</param>
    /// <param name="pitch">The number of bytes from one line of the picture to the next.</param>
    public void Draw(ReadOnlySpan<byte> frame, Span<byte> picture, int pitch)
    {
        var bytesPerCell = _pixelsPerCell * sizeof(uint);
        var line = FirstLitLine;
        var column = 0;
        foreach (var section in Sections)
        {
            var words = MemoryMarshal.Cast<byte, uint>(frame).Slice(section.FirstDataWord, section.Bits);
            while (!words.IsEmpty)
            {
                var cells = Math.Min(words.Length, _cellsPerLine - column);
                var pixels = picture.Slice((line * pitch) + (column * bytesPerCell), cells * bytesPerCell);
                DrawCells(words[..cells], section.LaneMask, MemoryMarshal.Cast<byte, Vector128<uint>>(pixels));
                words = words[cells..];
                column += cells;
                if (column == _cellsPerLine)
                {
                    column = 0;
                    line++;
                }
            }
        }
    }

    private void DrawCells(ReadOnlySpan<uint> words, uint laneMask, Span<Vector128<uint>> pixels)
    {
        var sending = Vector128.Create(laneMask);
        if (_cellShape.Length == 3)
        {
            DrawTwelvePixelCells(words, sending, pixels);
            return;
        }

        var shape = _cellShape.AsSpan();
        var written = 0;
        foreach (var word in words)
        {
            var sendingOne = Vector128.Create(word);
            foreach (ref readonly var high in shape)
            {
                pixels[written] = (high.ForZero & sending) | (high.ForOne & sendingOne);
                written++;
            }
        }
    }

    /// <summary>Draws the usual cells, which have 12 display pixels. Their whole shape fits in registers, so this loop is faster.</summary>
    private void DrawTwelvePixelCells(ReadOnlySpan<uint> words, Vector128<uint> sending, Span<Vector128<uint>> pixels)
    {
        var always0 = _cellShape[0].ForZero & sending;
        var always1 = _cellShape[1].ForZero & sending;
        var always2 = _cellShape[2].ForZero & sending;
        var forOne0 = _cellShape[0].ForOne;
        var forOne1 = _cellShape[1].ForOne;
        var forOne2 = _cellShape[2].ForOne;
        var written = 0;
        foreach (var word in words)
        {
            var sendingOne = Vector128.Create(word);
            var cell = pixels.Slice(written, 3);
            cell[0] = always0 | (forOne0 & sendingOne);
            cell[1] = always1 | (forOne1 & sendingOne);
            cell[2] = always2 | (forOne2 & sendingOne);
            written += 3;
        }
    }

    private HighLanes HighLanesAt(int[] pixels)
    {
        var forZero = pixels.Select(pixel => MaskOfLanesHighAt(pixel, pulses => pulses.ZeroHigh));
        var forOne = pixels.Select(pixel => MaskOfLanesHighAt(pixel, pulses => pulses.OneHigh));
        return new HighLanes(Vector128.Create(forZero.ToArray()), Vector128.Create(forOne.ToArray()));
    }

    private uint MaskOfLanesHighAt(int pixel, Func<PinPulses, int> highTicks)
    {
        var tickOfPulse = pixel - DpiPlanner.LeadPixels;
        return Lane.MaskOf(Lanes.Where(lane => tickOfPulse >= 0 && tickOfPulse < highTicks(PulsesOf(lane))));
    }

    /// <summary>
    /// For each of four display pixels of a cell, the lanes that are high there when they send a 0 and when they send a 1.
    /// </summary>
    private readonly record struct HighLanes(Vector128<uint> ForZero, Vector128<uint> ForOne);
}
