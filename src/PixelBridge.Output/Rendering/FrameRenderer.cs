using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;

namespace PixelBridge.Output.Rendering;

/// <summary>
/// Makes one output's colour bytes from channels or from a pattern. Every picture passes through the same current limit.
/// The class is not thread-safe.
/// </summary>
internal sealed class FrameRenderer
{
    private readonly OutputPlan _plan;
    private readonly ColorPath _path;

    /// <summary>The short cut past the colour path, if this output can use one.</summary>
    private readonly DirectPath? _direct;

    private readonly uint[] _levels;
    private readonly uint[] _levelsAtBlendStart;
    private int _refreshCount;

    public FrameRenderer(OutputPlan plan)
    {
        var settings = plan.Settings;
        var dither = plan.Dither;
        IsAnimated = dither.Cycle > 1 || settings.Interpolate;
        Pixels = new byte[plan.PixelBytes];

        _plan = plan;
        _path = new ColorPath(settings.Chip, plan.Map, settings.Color, plan.Meter, dither);
        _direct = IsAnimated ? null : DirectPath.For(settings.Chip, plan.Map, _path);
        _levels = _path.NewLevels();
        _levelsAtBlendStart = settings.Interpolate ? _path.NewLevels() : [];
    }

    /// <summary>The colour bytes of the frame that was made last.</summary>
    public byte[] Pixels { get; }

    /// <summary>A factor from 0 to 1 that scales the frames made from now on, in the same way as the output's brightness.</summary>
    public double Dimmer { get; set; } = 1;

    /// <summary>Whether the output dithers or interpolates, so that one console frame may take many different refreshes.</summary>
    public bool IsAnimated { get; }

    /// <summary>
    /// Whether the frame that was made last has levels between the chip's steps, so that it must be refreshed to look right.
    /// </summary>
    public bool IsDithering { get; private set; }

    /// <summary>Sets the picture that the next blend starts from.</summary>
    /// <param name="frameBefore">
    /// The console's previous frame. Starting from it keeps the delay at one frame, however few refreshes the last blend got.
    /// If it is empty, the blend starts from the picture that is showing.
    /// </param>
    public void BeginBlend(ReadOnlySpan<byte> frameBefore)
    {
        if (frameBefore.IsEmpty)
        {
            _levels.CopyTo(_levelsAtBlendStart.AsSpan());
        }
        else
        {
            _path.Decode(frameBefore, _levelsAtBlendStart);
        }
    }

    /// <param name="blend">How far the picture has moved from the start of the blend to these channels, from 0 to 1.</param>
    /// <param name="gain">What is left of the picture in a fade, from 1 down to 0.</param>
    public void RenderChannels(ReadOnlySpan<byte> channels, double blend = 1, double gain = 1)
    {
        // The short cut is wasted on a frame that is over the current limit, and such frames come in runs.
        // So after a frame that was far over the limit, the colour path goes first.
        var mayUseShortCut = gain == 1 && Dimmer == 1;
        var wasFarOverLimit = _path.IsFarOverLimit;
        if (mayUseShortCut && !wasFarOverLimit && TryShortCut(channels))
        {
            return;
        }

        _path.Decode(channels, _levels);
        if (blend < 1)
        {
            BlendLevels(blend);
        }

        _path.Limit(_levels, Dimmer, gain);

        // Rounding may bring a frame just within the limit, and the short cut does not dim such a frame. It is tried here if it was
        // skipped above, so that a frame looks the same whichever frame came before it.
        var hasLeftFarOverLimit = wasFarOverLimit && !_path.IsFarOverLimit;
        if (mayUseShortCut && hasLeftFarOverLimit && TryShortCut(channels))
        {
            return;
        }

        Round();
    }

    /// <summary>Rounds the same levels again, to make the next refresh of a frame that <see cref="IsDithering"/>.</summary>
    public void Round()
    {
        IsDithering = _path.Round(_refreshCount, Pixels);
        _refreshCount++;
        CapFirstBytes();
    }

    public void RenderColor(Rgbw color) => RenderPattern(PatternKind.Solid, color, number: 0, TimeSpan.Zero);

    /// <param name="number">The pixel, position or count that the kind of pattern asks for, counted from 1.</param>
    public void RenderPattern(PatternKind kind, Rgbw color, int number, TimeSpan now)
    {
        var pixelsBefore = 0;
        foreach (var placed in _plan.Map.SegmentsOnWire)
        {
            for (var pixel = 0; pixel < placed.Segment.Pixels; pixel++)
            {
                if (kind == PatternKind.Channel)
                {
                    _path.PaintPosition(number - 1, placed, pixel, _levels);
                }
                else
                {
                    var patternColor = TestPattern.ColorOf(kind, color, number, pixelsBefore + pixel, _plan.Map.LitPixels, now);
                    _path.Paint(ColorForSegment(patternColor, kind, placed.Segment), placed, pixel, _levels);
                }
            }

            pixelsBefore += placed.Segment.Pixels;
        }

        _path.Limit(_levels, Dimmer, fade: 1);
        Round();
    }

    /// <summary>A pixel with a single LED would be at full for every hue of a rainbow. It shows only the red, which makes a wave.</summary>
    private static Rgbw ColorForSegment(Rgbw color, PatternKind kind, Segment segment) =>
        kind == PatternKind.Rainbow && segment.Order.Colors == 1 ? new Rgbw(color.R, 0, 0) : color;

    private void BlendLevels(double blend)
    {
        for (var index = 0; index < _levels.Length; index++)
        {
            _levels[index] = (uint)double.Lerp(_levelsAtBlendStart[index], _levels[index], blend);
        }
    }

    /// <returns>False if the output has no short cut or the frame is over the limit. The caller must then make the frame itself.</returns>
    private bool TryShortCut(ReadOnlySpan<byte> channels)
    {
        if (_direct is null)
        {
            return false;
        }

        _direct.Render(channels, Pixels);
        if (!_path.IsWithinLimit(Pixels))
        {
            return false;
        }

        CapFirstBytes();
        return true;
    }

    /// <summary>Lowers each chip's first byte where the chip would read its value as a command, as a TM1829 does with 255.</summary>
    private void CapFirstBytes()
    {
        if (_plan.Settings.Chip is not SingleWireChip chip || chip.FirstByteCap == byte.MaxValue)
        {
            return;
        }

        var bytesPerChip = chip.BytesPerChip;
        for (var index = 0; index < Pixels.Length; index += bytesPerChip)
        {
            Pixels[index] = Math.Min(Pixels[index], chip.FirstByteCap);
        }
    }
}
