using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PixelBridge.Output.Vectors;

namespace PixelBridge.Output.Colors;

/// <summary>
/// Turns channel values into light, from 0 to 1. An 8-bit channel is called narrow, and a 16-bit channel wide. Neither NEON nor SSE can
/// look values up in tables this long, so each lane of a vector is loaded by itself.
/// </summary>
internal sealed class Gamma
{
    /// <summary>
    /// The last instance that was made with a 16-bit table. Outputs mostly have the same gamma, and share it, because 24 copies of
    /// that table would take 6 MB.
    /// </summary>
    private static Gamma? _lastWithWideTable;

    private readonly double _exponent;
    private readonly double[] _narrowTable = new double[byte.MaxValue + 1];

    /// <summary>The index of this table is a channel's two bytes as they lie in memory, so that a look-up need not swap them.</summary>
    private readonly float[] _wideTable;

    private Gamma(double exponent, bool withWideTable)
    {
        _exponent = exponent;
        for (var value = 0; value < _narrowTable.Length; value++)
        {
            _narrowTable[value] = Math.Pow(value / (double)byte.MaxValue, exponent);
        }

        _wideTable = withWideTable ? new float[ushort.MaxValue + 1] : [];
        for (var rawBytes = 0; rawBytes < _wideTable.Length; rawBytes++)
        {
            _wideTable[rawBytes] = (float)Math.Pow(ValueOf((ushort)rawBytes) / (double)ushort.MaxValue, exponent);
        }
    }

    /// <summary>Reads one kind of channel. The tables have an entry for every value, so a reader has no bounds to check.</summary>
    internal interface IChannelReader<TSelf>
        where TSelf : allows ref struct
    {
        static abstract TSelf Of(Gamma gamma);

        /// <summary>Gives the light of the same channel of two pixels.</summary>
        /// <param name="firstPixel">The first byte of one pixel's channels.</param>
        /// <param name="secondPixel">The first byte of the other pixel's channels.</param>
        Vector128<double> Light(ref byte firstPixel, ref byte secondPixel, int channel);
    }

    public bool IsLinear => _exponent == 1;

    public double this[byte channel] => _narrowTable[channel];

    /// <param name="hasWide">Whether the output has 16-bit channels.</param>
    public static Gamma For(double exponent, bool hasWide)
    {
        if (!hasWide || exponent == 1)
        {
            return new Gamma(exponent, withWideTable: false);
        }

        var gamma = _lastWithWideTable;
        if (gamma is null || gamma._exponent != exponent)
        {
            gamma = new Gamma(exponent, withWideTable: true);
            _lastWithWideTable = gamma;
        }

        return gamma;
    }

    private static ushort RawBytesOf(ref byte pixel, int channel) => Unsafe.ReadUnaligned<ushort>(ref Unsafe.Add(ref pixel, 2 * channel));

    /// <summary>A console sends the high byte first, and the CPU expects the low byte first.</summary>
    private static int ValueOf(ushort rawBytes) => BinaryPrimitives.ReverseEndianness(rawBytes);

    /// <summary>Reads 8-bit channels.</summary>
    internal readonly ref struct Narrow(ref double table) : IChannelReader<Narrow>
    {
        private readonly ref double _table = ref table;

        public static Narrow Of(Gamma gamma) => new(ref gamma._narrowTable[0]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector128<double> Light(ref byte firstPixel, ref byte secondPixel, int channel)
        {
            var first = Vector128.CreateScalarUnsafe(Unsafe.Add(ref _table, Unsafe.Add(ref firstPixel, channel)));
            return first.WithElement(1, Unsafe.Add(ref _table, Unsafe.Add(ref secondPixel, channel)));
        }
    }

    /// <summary>Reads 16-bit channels.</summary>
    internal readonly ref struct Wide(ref float table) : IChannelReader<Wide>
    {
        private readonly ref float _table = ref table;

        public static Wide Of(Gamma gamma) => new(ref gamma._wideTable[0]);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector128<double> Light(ref byte firstPixel, ref byte secondPixel, int channel)
        {
            var first = Vector128.CreateScalarUnsafe(Unsafe.Add(ref _table, RawBytesOf(ref firstPixel, channel)));
            var both = first.WithElement(1, Unsafe.Add(ref _table, RawBytesOf(ref secondPixel, channel)));
            return Vector128.WidenLower(both);
        }
    }

    /// <summary>Reads 16-bit channels at a gamma of 1, which needs no table.</summary>
    internal readonly struct WideLinear : IChannelReader<WideLinear>
    {
        public static WideLinear Of(Gamma gamma) => default;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector128<double> Light(ref byte firstPixel, ref byte secondPixel, int channel)
        {
            double first = ValueOf(RawBytesOf(ref firstPixel, channel));
            double second = ValueOf(RawBytesOf(ref secondPixel, channel));
            return VectorMath.Over65535(Vector128.Create(first, second));
        }
    }
}
