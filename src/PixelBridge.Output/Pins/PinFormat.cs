using System.Runtime.InteropServices;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Output.Pins;

/// <summary>
/// Describes how the strings on the pins become one frame of 32-bit words. A data word holds one bit of every string, and its bit k is
/// for GPIO 4 + k. A word with its top bit set is a mask of the lanes that are sending from there on, so that a short string gets no
/// pulses after its own bits.
/// </summary>
internal abstract class PinFormat
{
    public const uint MaskFlag = 1u << 31;

    protected PinFormat(IEnumerable<Lane> lanes)
    {
        Lanes = [.. lanes];
        Sections = SplitIntoSections(Lanes);
        Bits = Sections.Sum(section => section.Bits);
        NeededResetUs = Lanes.Max(lane => lane.Timing.ResetUs);
    }

    public Lane[] Lanes { get; }

    public FrameSection[] Sections { get; }

    /// <summary>The number of bits of the longest string.</summary>
    public int Bits { get; }

    /// <summary>The longest reset that any of the chips needs.</summary>
    public int NeededResetUs { get; }

    /// <summary>The name of the hardware that drives the pins, which is "PIO" or "DPI".</summary>
    public abstract string Route { get; }

    public abstract PinClock Clock { get; }

    /// <summary>The number of bits of the longest string that the hardware can send without a pause.</summary>
    public abstract int MostBits { get; }

    /// <summary>How long one frame takes, with its reset.</summary>
    public abstract TimeSpan Duration { get; }

    /// <summary>The shortest time for which the longest string rests between two frames.</summary>
    public abstract double ResetUs { get; }

    /// <summary>Makes a format with the same pulses for other lanes, which must have the same chips.</summary>
    public abstract PinFormat With(IEnumerable<Lane> lanes);

    public abstract PinPulses PulsesOf(Lane lane);

    /// <summary>By how many ticks the low before this bit is longer than the other lows. Bits count from 0.</summary>
    public abstract int GapBefore(int bit);

    /// <summary>Makes a frame buffer in which the parts that never change are filled in.</summary>
    public byte[] NewFrame()
    {
        var words = new uint[Sections.Length + Bits];
        foreach (var section in Sections)
        {
            words[section.MaskWord] = MaskFlag | section.LaneMask;
        }

        return MemoryMarshal.AsBytes<uint>([.. words, .. Tail()]).ToArray();
    }

    /// <summary>Copies the strings into the rows of a tile, one tile's width at a time, and transposes each tile into the frame.</summary>
    /// <param name="pixels">The colour bytes of each lane.</param>
    /// <param name="frame">A buffer that <see cref="NewFrame"/> made.</param>
    public void Encode(ReadOnlySpan<byte[]> pixels, Span<byte> frame)
    {
        var words = MemoryMarshal.Cast<byte, uint>(frame);
        Span<byte> tile = stackalloc byte[Transposer.Rows * Transposer.Columns];
        foreach (var section in Sections)
        {
            for (var bytesDone = 0; bytesDone < section.Bytes; bytesDone += Transposer.Columns)
            {
                var columns = Math.Min(Transposer.Columns, section.Bytes - bytesDone);
                for (var index = 0; index < Lanes.Length; index++)
                {
                    var lane = Lanes[index];
                    var row = tile.Slice(lane.Index * Transposer.Columns, columns);
                    if (section.Sends(lane))
                    {
                        lane.Copy(pixels[index], section.FirstByte + bytesDone - lane.Start, row);
                    }
                    else
                    {
                        row.Clear();
                    }
                }

                Transposer.Transpose(tile, words.Slice(section.FirstDataWord + (8 * bytesDone), 8 * columns));
            }
        }
    }

    /// <summary>Reads a frame as one pin shows it before any inversion, starting at the pin's first rising edge.</summary>
    public IEnumerable<LineRun> Runs(Lane lane, byte[] frame)
    {
        var pulses = PulsesOf(lane);
        foreach (var section in Sections.Where(section => section.Sends(lane)))
        {
            for (var bit = 0; bit < section.Bits; bit++)
            {
                var word = BitConverter.ToUInt32(frame, sizeof(uint) * (section.FirstDataWord + bit));
                var highTicks = (word & lane.Mask) == 0 ? pulses.ZeroHigh : pulses.OneHigh;
                var lowTicks = pulses.Length - highTicks + GapBefore(section.FirstBit + bit + 1);
                yield return new LineRun(High: true, highTicks);
                yield return new LineRun(High: false, lowTicks);
            }
        }
    }

    /// <summary>The words that follow the last bit.</summary>
    protected virtual uint[] Tail() => [];

    /// <summary>Ends a section wherever a lane starts or ends.</summary>
    private static FrameSection[] SplitIntoSections(Lane[] lanes)
    {
        var edges = lanes.SelectMany(lane => new[] { lane.Start, lane.End });
        var sections = new List<FrameSection>();
        var start = 0;
        foreach (var end in edges.Where(edge => edge > 0).Distinct().Order())
        {
            var sending = lanes.Where(lane => lane.Start < end && end <= lane.End);
            var wordsBefore = sections.Count + (8 * start);
            sections.Add(new FrameSection(start, end - start, Lane.MaskOf(sending), wordsBefore));
            start = end;
        }

        return [.. sections];
    }
}
