using System.Numerics;
using System.Runtime.Intrinsics;
using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Colors;

/// <summary>
/// Shows a level that lies between two of the chip's steps, by sending the upper step on some refreshes of a short cycle. The cycle is
/// the longest that the wire can repeat 50 times a second, so nothing flickers slowly. A level that is too faint for that stays dark.
/// </summary>
internal sealed class Dither
{
    public const int SlowestCycleHz = 50;

    /// <summary>Refreshing faster than this would only warm the CPU.</summary>
    public const int FastestRefreshHz = 2000;

    private const int LongestCycle = 16;

    /// <summary>A level's fraction of a step is counted in this many parts.</summary>
    private const int PartsPerStep = 256;

    /// <summary>Each pixel is this many refreshes further through the cycle than the pixel before it.</summary>
    private const int PhaseStepPerPixel = 7;

    /// <summary>
    /// The threshold of each refresh. The table holds two longest cycles, so a vector can be read from anywhere in the first.
    /// </summary>
    private readonly byte[] _thresholds = new byte[2 * LongestCycle];

    private Dither(int cycleBits)
    {
        Cycle = 1 << cycleBits;

        // The thresholds are the middles of equal slices of a step. They are used in bit-reversed order, so that a level of half
        // a step changes on every refresh, and not on every eighth.
        var sliceWidth = PartsPerStep / Cycle;
        for (var refresh = 0; refresh < _thresholds.Length; refresh++)
        {
            var slice = ReverseBits(refresh, cycleBits);
            _thresholds[refresh] = (byte)(PartsPerStep - (slice * sliceWidth) - (sliceWidth / 2));
        }

        LowestThreshold = _thresholds.Min();
        HighestThreshold = _thresholds.Max();
    }

    /// <summary>A cycle of one refresh, which is plain rounding.</summary>
    public static Dither Off { get; } = new(cycleBits: 0);

    /// <summary>The number of refreshes in a cycle, which is also the number of levels that each step is divided into.</summary>
    public int Cycle { get; }

    /// <summary>A level with fewer 256ths of a step than this is never rounded up. It is above 0, so black stays black.</summary>
    public byte LowestThreshold { get; }

    /// <summary>A level with at least this many 256ths of a step is always rounded up.</summary>
    public byte HighestThreshold { get; }

    public static Dither For(double refreshHz)
    {
        var refreshesPerCycle = Math.Min(refreshHz, FastestRefreshHz) / SlowestCycleHz;
        return new Dither(BitOperations.Log2((uint)Math.Clamp(refreshesPerCycle, 1, LongestCycle)));
    }

    /// <summary>
    /// Gives each colour byte its pixel's phase. Neighbours are out of phase, so that the string as a whole does not pulse.
    /// </summary>
    public static void SetPhases(ChannelMap map, int bytesPerColor, Span<byte> phases)
    {
        foreach (var placed in map.SegmentsOnWire)
        {
            var bytesPerPixel = placed.Segment.Order.Colors * bytesPerColor;
            for (var pixel = 0; pixel < placed.Segment.Pixels; pixel++)
            {
                var phase = (placed.FirstPixel + pixel) * PhaseStepPerPixel % LongestCycle;
                phases.Slice(placed.OutputOf(pixel) * bytesPerColor, bytesPerPixel).Fill((byte)phase);
            }
        }
    }

    /// <summary>For each of the 16 phases, the number of 256ths of a step from which a level is rounded up on this refresh.</summary>
    public Vector128<byte> ThresholdsAt(int refresh) => Vector128.Create(_thresholds, refresh & (LongestCycle - 1));

    /// <summary>Reverses the lowest bits of a value, and drops the others.</summary>
    private static int ReverseBits(int value, int bits)
    {
        var reversed = 0;
        for (var bit = 0; bit < bits; bit++)
        {
            reversed = (reversed << 1) | ((value >> bit) & 1);
        }

        return reversed;
    }
}
