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
/// The whole way from a console's channels to a chip's bytes, in three steps.
///
///   Decode  channel (0..255 or 0..65535) -> gamma -> light (0..1) -> white -> brightness and balance -> level
///   Limit   level (chip steps in 16.16 fixed point) -> dimmer -> current limit -> fade -> whole steps, and 256ths of one
///   Round   whole steps -> one more where the 256ths pass the dither's threshold -> bytes
///
/// Levels are cut off, not rounded, so the last step is the only rounding. It is also the only one that a refresh repeats.
/// PlainColorPath, among the tests, is the same a value at a time, and is the definition.
/// </summary>
internal sealed class ColorPath
{
    private const int FractionBits = 16;
    private const uint Step = 1 << FractionBits;

    /// <summary>A gain of 1, in 0.32 fixed point.</summary>
    private const ulong FullGain = 1UL << 32;

    /// <summary>Lifts a product that is a whole or half step on paper, but a hair below it in floating point.</summary>
    private const double Hair = 1e-3;

    /// <summary>The bytes of a vector. Buffers are padded with zeros to whole ones, so no loop has a remainder.</summary>
    private const int Block = 16;

    private readonly ChannelMap _map;
    private readonly CurrentMeter _meter;
    private readonly Dither _dither;
    private readonly Gamma _gamma;
    private readonly Light _scale;

    /// <summary>For each colour, the levels of its 256 channel values, where nothing mixes colours.</summary>
    private readonly uint[] _unmixed = new uint[ColorOrder.Letters.Length * 256];

    private readonly int _bytesPerColor;
    private readonly int _levelCount;

    /// <summary>The most that a frame may draw, in chip values.</summary>
    private readonly long? _budget;

    private readonly (Decoder Decode, PixelPair[] Pairs, ColorOrder Order)[] _segments;

    // These are laid out as the chip's bytes are. At 16 bits, a value's fraction and phase stand at both of its bytes.
    private readonly byte[] _whole;
    private readonly byte[] _fractions;
    private readonly byte[] _phases;
    private readonly byte[] _rounded;

    public ColorPath(Chip chip, ChannelMap map, ColorSettings settings, CurrentMeter meter, Dither dither)
    {
        (_map, _meter, _dither, _bytesPerColor) = (map, meter, dither, chip.BytesPerColor);
        _gamma = Gamma.For(settings.Gamma, map.Segments.Any(placed => placed.Segment.Input.IsWide()));
        var (full, (r, g, b, w, c)) = ((double)chip.MaxLevel * Step * settings.Brightness, settings.Balance);
        _scale = new(Create(full * r), Create(full * g), Create(full * b), Create(full * w), Create(full * c));
        for (var index = 0; index < _unmixed.Length; index++)
        {
            _unmixed[index] = Level(Create(_gamma[(byte)index]), _scale[index / 256]).ToScalar();
        }

        _budget = settings.MaxMilliamps is { } limit ? meter.LoadWithin(limit) : null;
        _segments = [.. map.SegmentsOnWire.Select(placed => (DecoderFor(placed.Segment), PixelPair.AllOf(placed), placed.Segment.Order))];
        _levelCount = ((map.Chips * chip.Outputs) + Block - 1) / Block * Block;
        var bytes = _levelCount * _bytesPerColor;
        (_whole, _fractions, _phases, _rounded) = (new byte[bytes], new byte[bytes], new byte[bytes], new byte[bytes]);
        Dither.SetPhases(map, _bytesPerColor, _phases);
    }

    private delegate void Decoder(ReadOnlySpan<PixelPair> pairs, ColorOrder order, ref byte channels, ref uint levels);

    /// <summary>The levels last given to <see cref="Limit"/> would be over the limit however they were rounded.</summary>
    public bool IsFarOverLimit { get; private set; }

    public bool IsWithinLimit(ReadOnlySpan<byte> pixels) => _budget is null || _meter.LoadOf(pixels) <= _budget;

    /// <summary>One for each output of each chip, and padding. Those of null pixels, and spare ones, stay 0.</summary>
    public uint[] NewLevels() => new uint[_levelCount];

    /// <summary>The chip's value for one 8-bit channel, where nothing mixes colours.</summary>
    public int ValueOf(int color, byte channel) => (int)((_unmixed[(256 * color) + channel] + (Step / 2)) >> FractionBits);

    public void Decode(ReadOnlySpan<byte> channels, Span<uint> levels)
    {
        // These slices are the bounds checks for all that the pairs point to.
        ref var input = ref MemoryMarshal.GetReference(channels[.._map.Channels]);
        ref var output = ref MemoryMarshal.GetReference(levels[.._levelCount]);
        foreach (var (decode, pairs, order) in _segments)
        {
            decode(pairs, order, ref input, ref output);
        }
    }

    /// <summary>Sets one lit pixel as if a console had sent this colour.</summary>
    public void Paint(Rgbw color, PlacedSegment placed, int pixel, Span<uint> levels)
    {
        var (order, first) = (placed.Segment.Order, placed.OutputOf(pixel));
        var light = MixWhite(new(Of(color.R), Of(color.G), Of(color.B), Of(color.W), Of(color.C)), color.Colors, order.Colors);
        for (var position = 0; position < order.Colors; position++)
        {
            levels[first + position] = Level(light[order[position]], _scale[order[position]]).ToScalar();
        }

        Vector128<double> Of(byte channel) => Create(_gamma[channel]);
    }

    /// <summary>Lights one position on the wire whatever the colour order says, to find out which colour it is.</summary>
    public void PaintPosition(int position, PlacedSegment placed, int pixel, Span<uint> levels)
    {
        var target = levels.Slice(placed.OutputOf(pixel), placed.Segment.Order.Colors);
        target.Clear();
        if (position < target.Length)
        {
            target[position] = (uint)(Max(Max(Max(_scale.R, _scale.G), _scale.B), Max(_scale.W, _scale.C)).ToScalar() / 2);
        }
    }

    /// <summary>
    /// Applies the dimmer, the current limit, then a fade, which the limit would otherwise undo. Both are from 0 to 1.
    /// The result is kept for <see cref="Round"/>.
    /// </summary>
    public void Limit(ReadOnlySpan<uint> levels, double dimmer, double fade)
    {
        var gain = (ulong)(FullGain * dimmer);
        if (_budget is { } budget)
        {
            var total = _meter.LoadOf(levels);
            gain = total <= (Int128)budget * Step ? gain : Math.Min(gain, (ulong)(((Int128)budget << (32 + FractionBits)) / total));
            IsFarOverLimit = (total / Step) - (_levelCount * _meter.HeaviestStep) > budget;
        }

        Split(levels[.._levelCount], (ulong)(gain * fade));
    }

    /// <summary>Makes the chip's bytes for one refresh.</summary>
    /// <returns>Whether dithering makes other refreshes differ from this one.</returns>
    public bool Round(int refresh, Span<byte> pixels)
    {
        var varies = RoundUp(refresh);

        // The limited levels fit the budget. If rounding some of them up does not, rounding all of them down must.
        (IsWithinLimit(_rounded) ? _rounded : _whole)
            .AsSpan(0, pixels.Length)
            .CopyTo(pixels);
        return varies;
    }

    // White is moved after gamma, where light adds up, so a pastel keeps its hue. Colours that were not sent are 0.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Light MixWhite(Light light, int from, int to)
    {
        if (from == to)
        {
            return light;
        }

        var (red, green, blue, full) = (light.R, light.G, light.B, Vector128<double>.One);
        var white = from == 5 ? MinNative(full, light.W + light.C) : light.W;
        if (to == 1)
        {
            white = MinNative(full, white + MaxNative(red, MaxNative(green, blue)));
        }
        else if (to == 3)
        {
            (red, green, blue) = (MinNative(full, red + white), MinNative(full, green + white), MinNative(full, blue + white));
        }
        else if (from == 3)
        {
            white = MinNative(red, MinNative(green, blue));
            (red, green, blue) = (red - white, green - white, blue - white);
        }

        return new(red, green, blue, white, default);
    }

    /// <returns>The two pixels' levels, in lanes 0 and 2.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<uint> Level(Vector128<double> light, Vector128<double> scale) => ToUInt32((light * scale) + Create(Hair));

    /// <summary>Each kind of segment gets its own copy of a loop, compiled with every question about its colours settled.</summary>
    private Decoder DecoderFor(Segment segment) =>
        segment.Order.Colors switch
        {
            1 => DecoderFor<One>(segment.Input),
            3 => DecoderFor<Three>(segment.Input),
            4 => DecoderFor<Four>(segment.Input),
            _ => DecoderFor<Five>(segment.Input),
        };

    private Decoder DecoderFor<TTo>(InputFormat input)
        where TTo : struct, IColorCount =>
        input switch
        {
            _ when input.Channels() == TTo.Count => LookUp<TTo>,
            InputFormat.W => Mix<Gamma.Narrow, One, TTo>,
            InputFormat.Rgb => Mix<Gamma.Narrow, Three, TTo>,
            InputFormat.Rgbw => Mix<Gamma.Narrow, Four, TTo>,
            InputFormat.Rgbwc => Mix<Gamma.Narrow, Five, TTo>,
            InputFormat.Rgb16 => _gamma.IsLinear ? Mix<Gamma.WideLinear, Three, TTo> : Mix<Gamma.Wide, Three, TTo>,
            InputFormat.Rgbw16 => _gamma.IsLinear ? Mix<Gamma.WideLinear, Four, TTo> : Mix<Gamma.Wide, Four, TTo>,
            _ => throw new ArgumentOutOfRangeException(nameof(input)),
        };

    /// <summary>Decodes any pixels, two at a time.</summary>
    private void Mix<TChannel, TFrom, TTo>(ReadOnlySpan<PixelPair> pairs, ColorOrder order, ref byte channels, ref uint levels)
        where TChannel : struct, Gamma.IChannel<TChannel>, allows ref struct
        where TFrom : struct, IColorCount
        where TTo : struct, IColorCount
    {
        var gamma = TChannel.Of(_gamma);
        var (scale, at) = (_scale, new Positions(order));
        foreach (ref readonly var pair in pairs)
        {
            ref var one = ref Unsafe.Add(ref channels, pair.Channel);
            ref var other = ref Unsafe.Add(ref channels, pair.OtherChannel);
            var sent = new Light(
                TFrom.Count >= 3 ? gamma.Light(ref one, ref other, 0) : default,
                TFrom.Count >= 3 ? gamma.Light(ref one, ref other, 1) : default,
                TFrom.Count >= 3 ? gamma.Light(ref one, ref other, 2) : default,
                TFrom.Count != 3 ? gamma.Light(ref one, ref other, TFrom.Count == 1 ? 0 : 3) : default,
                TFrom.Count == 5 ? gamma.Light(ref one, ref other, 4) : default
            );
            var light = MixWhite(sent, TFrom.Count, TTo.Count);

            ref var first = ref Unsafe.Add(ref levels, pair.Output);
            ref var second = ref Unsafe.Add(ref levels, pair.OtherOutput);
            if (TTo.Count >= 3)
            {
                Store(Level(light.R, scale.R), ref first, ref second, at.R);
                Store(Level(light.G, scale.G), ref first, ref second, at.G);
                Store(Level(light.B, scale.B), ref first, ref second, at.B);
            }

            if (TTo.Count != 3)
            {
                Store(Level(light.W, scale.W), ref first, ref second, at.W);
            }

            if (TTo.Count == 5)
            {
                Store(Level(light.C, scale.C), ref first, ref second, at.C);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(Vector128<uint> both, ref uint first, ref uint second, nuint position)
        {
            Unsafe.Add(ref first, position) = both.ToScalar();
            Unsafe.Add(ref second, position) = both.GetElement(2);
        }
    }

    /// <summary>The same without arithmetic, for 8-bit channels that each have an LED of their own.</summary>
    private void LookUp<TColors>(ReadOnlySpan<PixelPair> pairs, ColorOrder order, ref byte channels, ref uint levels)
        where TColors : struct, IColorCount
    {
        ref var table = ref _unmixed[0];
        var at = new Positions(order);
        foreach (ref readonly var pair in pairs)
        {
            Pixel(ref Unsafe.Add(ref channels, pair.Channel), ref Unsafe.Add(ref levels, pair.Output), ref table, at);
            Pixel(ref Unsafe.Add(ref channels, pair.OtherChannel), ref Unsafe.Add(ref levels, pair.OtherOutput), ref table, at);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Pixel(ref byte sent, ref uint pixel, ref uint table, Positions at)
        {
            if (TColors.Count >= 3)
            {
                Unsafe.Add(ref pixel, at.R) = Unsafe.Add(ref table, (nuint)sent);
                Unsafe.Add(ref pixel, at.G) = Unsafe.Add(ref table, (nuint)Unsafe.Add(ref sent, 1) + 256);
                Unsafe.Add(ref pixel, at.B) = Unsafe.Add(ref table, (nuint)Unsafe.Add(ref sent, 2) + (2 * 256));
            }

            if (TColors.Count != 3)
            {
                Unsafe.Add(ref pixel, at.W) = Unsafe.Add(ref table, (nuint)Unsafe.Add(ref sent, TColors.Count == 1 ? 0 : 3) + (3 * 256));
            }

            if (TColors.Count == 5)
            {
                Unsafe.Add(ref pixel, at.C) = Unsafe.Add(ref table, (nuint)Unsafe.Add(ref sent, 4) + (4 * 256));
            }
        }
    }

    /// <summary>Scales sixteen levels at a time, and takes them apart: byte 1 of a level is its 256ths, and bytes 2 and 3 its steps.</summary>
    private void Split(ReadOnlySpan<uint> levels, ulong gain)
    {
        var parts =
            _bytesPerColor == 1
                ? Create((byte)2, 6, 10, 14, 1, 5, 9, 13, 0, 0, 0, 0, 0, 0, 0, 0)
                : Create((byte)3, 2, 7, 6, 11, 10, 15, 14, 1, 1, 5, 5, 9, 9, 13, 13);
        ref var whole = ref _whole[0];
        ref var fractions = ref _fractions[0];
        var (gains, scales, wide, at) = (Create((uint)gain), gain != FullGain, _bytesPerColor == 2, (nuint)0);
        foreach (ref readonly var sixteen in MemoryMarshal.Cast<uint, SixteenLevels>(levels))
        {
            var (a, b, c, d) = sixteen;
            if (scales)
            {
                (a, b) = (MultiplyHigh(a, gains), MultiplyHigh(b, gains));
                (c, d) = (MultiplyHigh(c, gains), MultiplyHigh(d, gains));
            }

            (a, b, c, d) = (Pick(a, parts), Pick(b, parts), Pick(c, parts), Pick(d, parts));
            if (wide)
            {
                Store(a, b, ref whole, ref fractions, at);
                Store(c, d, ref whole, ref fractions, at + Block);
                at += 2 * Block;
            }
            else
            {
                Store(Zip(a, b, upper: false), Zip(c, d, upper: false), ref whole, ref fractions, at);
                at += Block;
            }
        }

        static Vector128<uint> Pick(Vector128<uint> four, Vector128<byte> parts) => ShuffleNative(four.AsByte(), parts).AsUInt32();

        // Each has steps in its lower half, and 256ths in its upper.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(Vector128<uint> one, Vector128<uint> next, ref byte whole, ref byte fractions, nuint at)
        {
            Zip(one.AsUInt64(), next.AsUInt64(), upper: false).AsByte().StoreUnsafe(ref whole, at);
            Zip(one.AsUInt64(), next.AsUInt64(), upper: true).AsByte().StoreUnsafe(ref fractions, at);
        }
    }

    /// <summary>Sixteen bytes at a time. A comparison that holds is all ones, which is -1, so subtracting it adds a step.</summary>
    private bool RoundUp(int refresh)
    {
        var rounded = MemoryMarshal.Cast<byte, Vector128<byte>>(_rounded.AsSpan());
        ref var whole = ref MemoryMarshal.GetArrayDataReference(_whole);
        ref var fractions = ref MemoryMarshal.GetArrayDataReference(_fractions);
        ref var phases = ref MemoryMarshal.GetArrayDataReference(_phases);
        var (thresholds, lowest, highest) = (_dither.ThresholdsAt(refresh), Create(_dither.Lowest), Create(_dither.Highest));
        var (between, wide, at) = (Vector128<byte>.Zero, _bytesPerColor == 2, (nuint)0);
        foreach (ref var values in rounded)
        {
            var (steps, fraction) = (LoadUnsafe(ref whole, at), LoadUnsafe(ref fractions, at));
            var up = GreaterThanOrEqual(fraction, ShuffleNative(thresholds, LoadUnsafe(ref phases, at)));
            values = wide ? SubtractBigEndian(steps, up) : steps - up;
            between |= AndNot(GreaterThanOrEqual(fraction, lowest), GreaterThanOrEqual(fraction, highest));
            at += Block;
        }

        return between != Vector128<byte>.Zero;
    }

    /// <summary>Where each colour is sent within a pixel.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Positions(ColorOrder order)
    {
        public readonly nuint R = order.PositionOf(0),
            G = order.PositionOf(1),
            B = order.PositionOf(2),
            W = order.PositionOf(3),
            C = order.PositionOf(4);
    }

    /// <summary>Each colour of two pixels.</summary>
    private readonly record struct Light(
        Vector128<double> R,
        Vector128<double> G,
        Vector128<double> B,
        Vector128<double> W,
        Vector128<double> C
    )
    {
        public Vector128<double> this[int color] =>
            color switch
            {
                0 => R,
                1 => G,
                2 => B,
                3 => W,
                _ => C,
            };
    }
}
