using System.Numerics;
using System.Runtime.Intrinsics;
using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Colors;

/// <summary>
/// Shows a level between two steps by sending the upper step on some refreshes of a short cycle. The cycle is as long as
/// the wire can repeat 50 times a second, so nothing flickers slowly; a level too faint for that stays dark.
/// </summary>
internal sealed class Dither
{
    public const int SlowestCycleHz = 50;

    /// <summary>Refreshing faster than this would only warm the CPU.</summary>
    public const int FastestRefreshHz = 2000;

    private const int LongestCycle = 16;

    /// <summary>Twice the longest cycle, so that a vector can be read from any place in the first.</summary>
    private readonly byte[] _thresholds;

    private Dither(int bits)
    {
        // In bit-reversed order, so that half a step alternates on every refresh rather than every eighth.
        _thresholds =
        [
            .. Enumerable.Range(0, 2 * LongestCycle).Select(index => (byte)(256 - (((2 * Reverse(index, bits)) + 1) * (128 >> bits)))),
        ];
        (Cycle, Lowest, Highest) = (1 << bits, _thresholds.Min(), _thresholds.Max());
    }

    /// <summary>Plain rounding.</summary>
    public static Dither Off { get; } = new(0);

    /// <summary>The number of levels that each step is divided into; 1 is no dithering.</summary>
    public int Cycle { get; }

    /// <summary>A level with fewer 256ths than this is never rounded up. It is above 0, so black stays black.</summary>
    public byte Lowest { get; }

    /// <summary>A level with this many is always rounded up.</summary>
    public byte Highest { get; }

    public static Dither For(double refreshHz) =>
        new(BitOperations.Log2((uint)Math.Clamp(Math.Min(refreshHz, FastestRefreshHz) / SlowestCycleHz, 1, LongestCycle)));

    /// <summary>Gives each colour byte its pixel's phase. Neighbours are out of phase, so the string as a whole does not pulse.</summary>
    public static void SetPhases(ChannelMap map, int bytesPerColor, Span<byte> phases)
    {
        foreach (var placed in map.SegmentsOnWire)
        {
            for (var pixel = 0; pixel < placed.Segment.Pixels; pixel++)
            {
                var bytes = phases.Slice(placed.OutputOf(pixel) * bytesPerColor, placed.Segment.Order.Colors * bytesPerColor);
                bytes.Fill((byte)((placed.FirstPixel + pixel) * 7 % LongestCycle));
            }
        }
    }

    /// <summary>For each phase, the 256ths of a step from which a level is rounded up on this refresh.</summary>
    public Vector128<byte> ThresholdsAt(int refresh) => Vector128.Create(_thresholds, refresh & (LongestCycle - 1));

    private static int Reverse(int value, int bits) => Enumerable.Range(0, bits).Sum(bit => ((value >> bit) & 1) << (bits - 1 - bit));
}
