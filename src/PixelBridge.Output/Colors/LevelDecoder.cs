using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Vectors;
using static PixelBridge.Output.Chips.ColorOrder;

namespace PixelBridge.Output.Colors;

/// <summary>
/// The first step of the <see cref="ColorPath"/>. It turns a console's channels into <see cref="Levels"/> in wire order, by applying
/// gamma, white mixing, brightness and white balance.
/// </summary>
internal sealed class LevelDecoder
{
    private const int ChannelValues = 256;

    /// <summary>
    /// A product that is exactly a whole or half step on paper may be slightly less in floating point, and would then be cut off to
    /// the level below. Adding this much first prevents that.
    /// </summary>
    private const double FloatingPointAllowance = 1e-3;

    private readonly int _channelCount;
    private readonly int _levelCount;
    private readonly Gamma _gamma;

    /// <summary>For each colour, the level that full light gets after brightness and white balance.</summary>
    private readonly PairLight _fullLevels;

    /// <summary>For each colour in turn, the levels of its 256 channel values when colours are not mixed.</summary>
    private readonly uint[] _unmixedLevels = new uint[Letters.Length * ChannelValues];

    private readonly SegmentDecoder[] _segments;

    public LevelDecoder(Chip chip, ChannelMap map, ColorSettings settings)
    {
        _channelCount = map.Channels;
        _levelCount = Levels.CountFor(chip, map);
        _gamma = Gamma.For(settings.Gamma, hasWide: map.Segments.Any(placed => placed.Segment.Input.IsWide()));

        var fullLevel = (double)chip.MaxLevel * Levels.OneStep * settings.Brightness;
        var balance = settings.Balance;
        _fullLevels = new PairLight(
            Vector128.Create(fullLevel * balance.R),
            Vector128.Create(fullLevel * balance.G),
            Vector128.Create(fullLevel * balance.B),
            Vector128.Create(fullLevel * balance.W),
            Vector128.Create(fullLevel * balance.C)
        );

        for (var color = 0; color < Letters.Length; color++)
        {
            for (var channel = 0; channel < ChannelValues; channel++)
            {
                _unmixedLevels[(color * ChannelValues) + channel] = ToLevels(LightOf((byte)channel), _fullLevels[color]).ToScalar();
            }
        }

        _segments = [.. map.SegmentsOnWire.Select(DecoderFor)];
    }

    /// <param name="channels">The start of the row of channels.</param>
    /// <param name="levels">The start of the buffer of levels.</param>
    private delegate void DecodeLoop(ReadOnlySpan<PixelPair> pairs, ColorOrder order, ref byte channels, ref uint levels);

    /// <summary>The level of one 8-bit channel of a pixel whose colours are not mixed.</summary>
    public uint UnmixedLevel(int color, byte channel) => _unmixedLevels[(color * ChannelValues) + channel];

    /// <summary>Sets the levels of all lit pixels from the output's row of channels.</summary>
    public void Decode(ReadOnlySpan<byte> channels, Span<uint> levels)
    {
        // The loops do not check bounds. These two slices check them once, for every place that a pixel pair can point to.
        ref var firstChannel = ref MemoryMarshal.GetReference(channels[.._channelCount]);
        ref var firstLevel = ref MemoryMarshal.GetReference(levels[.._levelCount]);
        foreach (var segment in _segments)
        {
            segment.Loop(segment.Pairs, segment.Order, ref firstChannel, ref firstLevel);
        }
    }

    /// <summary>Sets one lit pixel as if a console had sent this colour.</summary>
    public void Paint(Rgbw color, PlacedSegment placed, int pixel, Span<uint> levels)
    {
        var order = placed.Segment.Order;
        var sent = new PairLight(LightOf(color.R), LightOf(color.G), LightOf(color.B), LightOf(color.W), LightOf(color.C));
        var shown = PairLight.MixWhite(sent, color.Colors, order.Colors);
        var firstOutput = placed.OutputOf(pixel);
        for (var position = 0; position < order.Colors; position++)
        {
            var led = order[position];
            levels[firstOutput + position] = ToLevels(shown[led], _fullLevels[led]).ToScalar();
        }
    }

    /// <summary>
    /// Lights the LED at one position of a pixel's data at half level, whatever the colour order says. The user can then see which
    /// colour that position really has.
    /// </summary>
    public void PaintPosition(int position, PlacedSegment placed, int pixel, Span<uint> levels)
    {
        var pixelLevels = levels.Slice(placed.OutputOf(pixel), placed.Segment.Order.Colors);
        pixelLevels.Clear();
        if (position >= pixelLevels.Length)
        {
            return;
        }

        var highestFullLevel = 0.0;
        for (var color = 0; color < Letters.Length; color++)
        {
            highestFullLevel = Math.Max(highestFullLevel, _fullLevels[color].ToScalar());
        }

        pixelLevels[position] = (uint)(highestFullLevel / 2);
    }

    /// <returns>The levels of two pixels, in lanes 0 and 2.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<uint> ToLevels(Vector128<double> light, Vector128<double> fullLevel) =>
        VectorMath.ToUInt32((light * fullLevel) + Vector128.Create(FloatingPointAllowance));

    /// <summary>Stores one colour's levels, as <see cref="ToLevels"/> gives them, in their two pixels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreLevels(Vector128<uint> both, ref uint firstPixel, ref uint secondPixel, nuint position)
    {
        Unsafe.Add(ref firstPixel, position) = both.ToScalar();
        Unsafe.Add(ref secondPixel, position) = both.GetElement(2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void LookUpPixel<TColors>(ref byte channels, ref uint levels, ref uint table, WirePositions positions)
        where TColors : struct, IColorCount
    {
        if (TColors.Count >= 3)
        {
            Unsafe.Add(ref levels, positions.R) = LookUp(ref table, Red, channels);
            Unsafe.Add(ref levels, positions.G) = LookUp(ref table, Green, Unsafe.Add(ref channels, Green));
            Unsafe.Add(ref levels, positions.B) = LookUp(ref table, Blue, Unsafe.Add(ref channels, Blue));
        }

        if (TColors.Count != 3)
        {
            Unsafe.Add(ref levels, positions.W) = LookUp(ref table, White, Unsafe.Add(ref channels, WhiteChannel<TColors>()));
        }

        if (TColors.Count == 5)
        {
            Unsafe.Add(ref levels, positions.C) = LookUp(ref table, SecondWhite, Unsafe.Add(ref channels, SecondWhite));
        }
    }

    /// <summary>Does what <see cref="UnmixedLevel"/> does, without a bounds check.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint LookUp(ref uint table, int color, byte channel) =>
        Unsafe.Add(ref table, channel + (nuint)(color * ChannelValues));

    /// <summary>Which of a pixel's channels is its white. A pixel with one colour has only that channel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WhiteChannel<TColors>()
        where TColors : struct, IColorCount => TColors.Count == 1 ? 0 : White;

    private Vector128<double> LightOf(byte channel) => Vector128.Create(_gamma[channel]);

    private SegmentDecoder DecoderFor(PlacedSegment placed) => new(LoopFor(placed.Segment), PixelPair.AllOf(placed), placed.Segment.Order);

    /// <summary>
    /// Chooses the loop for a segment. The numbers of colours are type arguments, so the compiler makes a copy of the loop for each
    /// kind of segment, and removes every test of those numbers from it.
    /// </summary>
    private DecodeLoop LoopFor(Segment segment) =>
        segment.Order.Colors switch
        {
            1 => LoopFor<OneColor>(segment.Input),
            3 => LoopFor<ThreeColors>(segment.Input),
            4 => LoopFor<FourColors>(segment.Input),
            _ => LoopFor<FiveColors>(segment.Input),
        };

    private DecodeLoop LoopFor<TShown>(InputFormat input)
        where TShown : struct, IColorCount
    {
        if (input.Channels() == TShown.Count)
        {
            return DecodeByTable<TShown>;
        }

        return input switch
        {
            InputFormat.W => DecodeByMixing<Gamma.Narrow, OneColor, TShown>,
            InputFormat.Rgb => DecodeByMixing<Gamma.Narrow, ThreeColors, TShown>,
            InputFormat.Rgbw => DecodeByMixing<Gamma.Narrow, FourColors, TShown>,
            InputFormat.Rgbwc => DecodeByMixing<Gamma.Narrow, FiveColors, TShown>,
            InputFormat.Rgb16 when _gamma.IsLinear => DecodeByMixing<Gamma.WideLinear, ThreeColors, TShown>,
            InputFormat.Rgb16 => DecodeByMixing<Gamma.Wide, ThreeColors, TShown>,
            InputFormat.Rgbw16 when _gamma.IsLinear => DecodeByMixing<Gamma.WideLinear, FourColors, TShown>,
            InputFormat.Rgbw16 => DecodeByMixing<Gamma.Wide, FourColors, TShown>,
            _ => throw new ArgumentOutOfRangeException(nameof(input)),
        };
    }

    /// <summary>Decodes pixels of any kind, two at a time.</summary>
    private void DecodeByMixing<TReader, TSent, TShown>(ReadOnlySpan<PixelPair> pairs, ColorOrder order, ref byte channels, ref uint levels)
        where TReader : struct, Gamma.IChannelReader<TReader>, allows ref struct
        where TSent : struct, IColorCount
        where TShown : struct, IColorCount
    {
        var reader = TReader.Of(_gamma);
        var fullLevels = _fullLevels;
        var positions = new WirePositions(order);
        foreach (ref readonly var pair in pairs)
        {
            ref var firstChannels = ref Unsafe.Add(ref channels, pair.FirstChannel);
            ref var secondChannels = ref Unsafe.Add(ref channels, pair.SecondChannel);
            var sent = new PairLight(
                R: TSent.Count >= 3 ? reader.Light(ref firstChannels, ref secondChannels, Red) : default,
                G: TSent.Count >= 3 ? reader.Light(ref firstChannels, ref secondChannels, Green) : default,
                B: TSent.Count >= 3 ? reader.Light(ref firstChannels, ref secondChannels, Blue) : default,
                W: TSent.Count != 3 ? reader.Light(ref firstChannels, ref secondChannels, WhiteChannel<TSent>()) : default,
                C: TSent.Count == 5 ? reader.Light(ref firstChannels, ref secondChannels, SecondWhite) : default
            );
            var shown = PairLight.MixWhite(sent, TSent.Count, TShown.Count);

            ref var firstLevels = ref Unsafe.Add(ref levels, pair.FirstOutput);
            ref var secondLevels = ref Unsafe.Add(ref levels, pair.SecondOutput);
            if (TShown.Count >= 3)
            {
                StoreLevels(ToLevels(shown.R, fullLevels.R), ref firstLevels, ref secondLevels, positions.R);
                StoreLevels(ToLevels(shown.G, fullLevels.G), ref firstLevels, ref secondLevels, positions.G);
                StoreLevels(ToLevels(shown.B, fullLevels.B), ref firstLevels, ref secondLevels, positions.B);
            }

            if (TShown.Count != 3)
            {
                StoreLevels(ToLevels(shown.W, fullLevels.W), ref firstLevels, ref secondLevels, positions.W);
            }

            if (TShown.Count == 5)
            {
                StoreLevels(ToLevels(shown.C, fullLevels.C), ref firstLevels, ref secondLevels, positions.C);
            }
        }
    }

    /// <summary>Decodes pixels that have an LED for each of their 8-bit channels. Their levels are looked up, with no arithmetic.</summary>
    private void DecodeByTable<TColors>(ReadOnlySpan<PixelPair> pairs, ColorOrder order, ref byte channels, ref uint levels)
        where TColors : struct, IColorCount
    {
        ref var table = ref _unmixedLevels[0];
        var positions = new WirePositions(order);
        foreach (ref readonly var pair in pairs)
        {
            ref var firstChannels = ref Unsafe.Add(ref channels, pair.FirstChannel);
            LookUpPixel<TColors>(ref firstChannels, ref Unsafe.Add(ref levels, pair.FirstOutput), ref table, positions);

            ref var secondChannels = ref Unsafe.Add(ref channels, pair.SecondChannel);
            LookUpPixel<TColors>(ref secondChannels, ref Unsafe.Add(ref levels, pair.SecondOutput), ref table, positions);
        }
    }

    /// <summary>The position of each colour within a pixel's data, unpacked once before a loop.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct WirePositions(ColorOrder order)
    {
        public readonly nuint R = order.PositionOf(Red);
        public readonly nuint G = order.PositionOf(Green);
        public readonly nuint B = order.PositionOf(Blue);
        public readonly nuint W = order.PositionOf(White);
        public readonly nuint C = order.PositionOf(SecondWhite);
    }

    private sealed record SegmentDecoder(DecodeLoop Loop, PixelPair[] Pairs, ColorOrder Order);
}
