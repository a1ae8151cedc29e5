using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Vectors;
using static System.Runtime.Intrinsics.Vector128;
using static PixelBridge.Output.Vectors.VectorMath;

namespace PixelBridge.Output.Colors;

/// <summary>
/// The end of the <see cref="ColorPath"/>. It splits a frame's <see cref="Levels"/> into whole steps and fractions once, and rounds
/// them to the chip's bytes for each refresh.
/// </summary>
internal sealed class Quantizer
{
    /// <summary>A gain is a fixed-point number with this many bits after the point.</summary>
    public const int GainBits = 32;

    public const ulong FullGain = 1UL << GainBits;

    private const int VectorBytes = 16;

    private readonly Dither _dither;
    private readonly bool _isSixteenBit;

    // These four are laid out as the chip's bytes are. At 16 bits, a value's fraction and phase are repeated at both of its bytes.
    private readonly byte[] _wholeSteps;
    private readonly byte[] _fractions;
    private readonly byte[] _phases;
    private readonly byte[] _rounded;

    public Quantizer(Chip chip, ChannelMap map, Dither dither)
    {
        _dither = dither;
        _isSixteenBit = chip.BytesPerColor == 2;
        LevelCount = Levels.CountFor(chip, map);

        var bytes = LevelCount * chip.BytesPerColor;
        _wholeSteps = new byte[bytes];
        _fractions = new byte[bytes];
        _phases = new byte[bytes];
        _rounded = new byte[bytes];
        Dither.SetPhases(map, chip.BytesPerColor, _phases);
    }

    public int LevelCount { get; }

    /// <summary>The chip's bytes that <see cref="Round"/> made last, with padding after them.</summary>
    public ReadOnlySpan<byte> Rounded => _rounded;

    /// <summary>The same bytes with every level rounded down.</summary>
    public ReadOnlySpan<byte> RoundedDown => _wholeSteps;

    /// <summary>
    /// Multiplies the levels by a gain, and splits them, sixteen at a time. Byte 1 of a level is its fraction in 256ths of a step,
    /// and bytes 2 and 3 are its whole steps.
    /// </summary>
    public void Load(ReadOnlySpan<uint> levels, ulong gain)
    {
        var isSixteenBit = _isSixteenBit;
        var isScaled = gain != FullGain;
        var gains = Create((uint)gain);

        // This shuffle takes a vector of four levels, and gathers their whole steps first and their fractions after them.
        var stepsThenFractions = isSixteenBit
            ? Create((byte)3, 2, 7, 6, 11, 10, 15, 14, 1, 1, 5, 5, 9, 9, 13, 13)
            : Create((byte)2, 6, 10, 14, 1, 5, 9, 13, 0, 0, 0, 0, 0, 0, 0, 0);
        ref var wholeSteps = ref _wholeSteps[0];
        ref var fractions = ref _fractions[0];
        nuint offset = 0;
        foreach (ref readonly var block in MemoryMarshal.Cast<uint, SixteenLevels>(levels[..LevelCount]))
        {
            var (a, b, c, d) = block;
            if (isScaled)
            {
                a = MultiplyHigh(a, gains);
                b = MultiplyHigh(b, gains);
                c = MultiplyHigh(c, gains);
                d = MultiplyHigh(d, gains);
            }

            a = ShuffleNative(a.AsByte(), stepsThenFractions).AsUInt32();
            b = ShuffleNative(b.AsByte(), stepsThenFractions).AsUInt32();
            c = ShuffleNative(c.AsByte(), stepsThenFractions).AsUInt32();
            d = ShuffleNative(d.AsByte(), stepsThenFractions).AsUInt32();
            if (isSixteenBit)
            {
                StoreHalves(a, b, ref wholeSteps, ref fractions, offset);
                StoreHalves(c, d, ref wholeSteps, ref fractions, offset + VectorBytes);
                offset += 2 * VectorBytes;
            }
            else
            {
                // At 8 bits each vector is only half full, so two are joined first.
                StoreHalves(Zip(a, b, upper: false), Zip(c, d, upper: false), ref wholeSteps, ref fractions, offset);
                offset += VectorBytes;
            }
        }
    }

    /// <summary>Makes <see cref="Rounded"/> for one refresh, sixteen bytes at a time.</summary>
    /// <returns>Whether any level is rounded up on some refreshes and down on others.</returns>
    public bool Round(int refresh)
    {
        var rounded = MemoryMarshal.Cast<byte, Vector128<byte>>(_rounded.AsSpan());
        ref var wholeSteps = ref MemoryMarshal.GetArrayDataReference(_wholeSteps);
        ref var fractions = ref MemoryMarshal.GetArrayDataReference(_fractions);
        ref var phases = ref MemoryMarshal.GetArrayDataReference(_phases);
        var thresholdsByPhase = _dither.ThresholdsAt(refresh);
        var lowestThreshold = Create(_dither.LowestThreshold);
        var highestThreshold = Create(_dither.HighestThreshold);
        var isSixteenBit = _isSixteenBit;
        var varies = Vector128<byte>.Zero;
        nuint offset = 0;
        foreach (ref var values in rounded)
        {
            var steps = LoadUnsafe(ref wholeSteps, offset);
            var fraction = LoadUnsafe(ref fractions, offset);
            var threshold = ShuffleNative(thresholdsByPhase, LoadUnsafe(ref phases, offset));

            // A comparison that holds gives all ones, which is -1, so subtracting it adds one step.
            var roundsUp = GreaterThanOrEqual(fraction, threshold);
            values = isSixteenBit ? SubtractBigEndian(steps, roundsUp) : steps - roundsUp;

            varies |= AndNot(GreaterThanOrEqual(fraction, lowestThreshold), GreaterThanOrEqual(fraction, highestThreshold));
            offset += VectorBytes;
        }

        return varies != Vector128<byte>.Zero;
    }

    /// <summary>Stores two vectors that each have whole steps in their lower half and fractions in their upper half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreHalves(Vector128<uint> first, Vector128<uint> second, ref byte wholeSteps, ref byte fractions, nuint offset)
    {
        Zip(first.AsUInt64(), second.AsUInt64(), upper: false).AsByte().StoreUnsafe(ref wholeSteps, offset);
        Zip(first.AsUInt64(), second.AsUInt64(), upper: true).AsByte().StoreUnsafe(ref fractions, offset);
    }
}
