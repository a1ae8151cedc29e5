using PixelBridge.Output.Chips;
using PixelBridge.Output.Mapping;

namespace PixelBridge.Output.Colors;

/// <summary>
/// The whole way from a console's channels to a chip's bytes. It has three steps.
///
///   Decode  channel (0..255 or 0..65535) -> gamma -> light (0..1) -> white -> brightness and balance -> level
///   Limit   level (chip steps in 16.16 fixed point) -> dimmer -> current limit -> fade -> whole steps, and 256ths of a step
///   Round   whole steps -> one step more where the 256ths reach the dither's threshold -> bytes
///
/// The first two steps cut their results off, so the last step is the only rounding. It is also the only step that is repeated when
/// a dithered frame is refreshed. <see cref="LevelDecoder"/> and <see cref="Quantizer"/> do the work with vectors. PlainColorPath, among
/// the tests, does the same one value at a time, and defines what the results must be.
/// </summary>
internal sealed class ColorPath
{
    private readonly LevelDecoder _decoder;
    private readonly Quantizer _quantizer;
    private readonly CurrentMeter _meter;

    /// <summary>The largest load that a frame may have, in the meter's unit, if the output has a current limit.</summary>
    private readonly long? _maxLoad;

    public ColorPath(Chip chip, ChannelMap map, ColorSettings settings, CurrentMeter meter, Dither dither)
    {
        _decoder = new LevelDecoder(chip, map, settings);
        _quantizer = new Quantizer(chip, map, dither);
        _meter = meter;
        if (settings.MaxMilliamps is { } limit)
        {
            _maxLoad = meter.LoadWithin(limit);
        }
    }

    /// <summary>Whether the levels last given to <see cref="Limit"/> would have been over the limit however they were rounded.</summary>
    public bool IsFarOverLimit { get; private set; }

    public bool IsWithinLimit(ReadOnlySpan<byte> pixels) => _maxLoad is null || _meter.LoadOf(pixels) <= _maxLoad;

    /// <summary>Makes a buffer with one level for each chip output. The levels of null pixels, spare outputs and padding stay 0.</summary>
    public uint[] NewLevels() => new uint[_quantizer.LevelCount];

    /// <summary>The chip's value for one 8-bit channel of a pixel whose colours are not mixed.</summary>
    public int ValueOf(int color, byte channel) => (int)((_decoder.UnmixedLevel(color, channel) + (Levels.OneStep / 2)) / Levels.OneStep);

    /// <inheritdoc cref="LevelDecoder.Decode"/>
    public void Decode(ReadOnlySpan<byte> channels, Span<uint> levels) => _decoder.Decode(channels, levels);

    /// <inheritdoc cref="LevelDecoder.Paint"/>
    public void Paint(Rgbw color, PlacedSegment placed, int pixel, Span<uint> levels) => _decoder.Paint(color, placed, pixel, levels);

    /// <inheritdoc cref="LevelDecoder.PaintPosition"/>
    public void PaintPosition(int position, PlacedSegment placed, int pixel, Span<uint> levels) =>
        _decoder.PaintPosition(position, placed, pixel, levels);

    /// <summary>
    /// Applies the dimmer, the current limit and the fade, and keeps the result for <see cref="Round"/>. The fade comes after the limit,
    /// because a frame that is over the limit would otherwise not get darker until it had faded below it.
    /// </summary>
    /// <param name="dimmer">A factor from 0 to 1.</param>
    /// <param name="fade">A factor from 0 to 1.</param>
    public void Limit(ReadOnlySpan<uint> levels, double dimmer, double fade)
    {
        var gain = (ulong)(Quantizer.FullGain * dimmer);
        if (_maxLoad is { } maxLoad)
        {
            var load = _meter.LoadOf(levels);
            var allowedLoad = (Int128)maxLoad << Levels.FractionBits;
            if (load > allowedLoad)
            {
                var gainAtLimit = (ulong)((allowedLoad << Quantizer.GainBits) / load);
                gain = Math.Min(gain, gainAtLimit);
            }

            // Rounding can take less than one step from each level.
            var mostLostByRounding = _quantizer.LevelCount * _meter.HeaviestStep;
            IsFarOverLimit = (long)(load >> Levels.FractionBits) - mostLostByRounding > maxLoad;
        }

        _quantizer.Load(levels, (ulong)(gain * fade));
    }

    /// <summary>Makes the chip's bytes for one refresh.</summary>
    /// <returns>Whether dithering makes other refreshes differ from this one.</returns>
    public bool Round(int refresh, Span<byte> pixels)
    {
        var varies = _quantizer.Round(refresh);

        // The limited levels are within the limit. If rounding some of them up passes it, rounding all of them down cannot.
        var bytes = IsWithinLimit(_quantizer.Rounded) ? _quantizer.Rounded : _quantizer.RoundedDown;
        bytes[..pixels.Length].CopyTo(pixels);
        return varies;
    }
}
