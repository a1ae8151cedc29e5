using PixelBridge.Output.Chips;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Planning;

namespace PixelBridge.Output.Rendering;

/// <summary>Makes colour bytes from channels or patterns. Everything leaves through the same current limit. Not thread-safe.</summary>
internal sealed class FrameRenderer
{
    private readonly OutputPlan _plan;
    private readonly ColorPath _path;
    private readonly DirectPath? _direct;
    private readonly Dither _dither;
    private readonly uint[] _levels;
    private readonly uint[] _blendFrom;
    private int _refresh;

    public FrameRenderer(OutputPlan plan)
    {
        var settings = plan.Settings;
        (_plan, _dither) = (plan, plan.Dither);
        _path = new ColorPath(settings.Chip, plan.Map, settings.Color, plan.Meter, _dither);
        _direct = IsAnimated ? null : DirectPath.For(settings.Chip, plan.Map, _path);
        _levels = _path.NewLevels();
        _blendFrom = settings.Interpolate ? _path.NewLevels() : [];
        Pixels = new byte[plan.PixelBytes];
    }

    /// <summary>The colour bytes of the frame made last.</summary>
    public byte[] Pixels { get; }

    /// <summary>Scales what is made next, from 0 to 1, as the output's brightness does.</summary>
    public double Dimmer { get; set; } = 1;

    /// <summary>One console frame may take many refreshes.</summary>
    public bool IsAnimated => _dither.Cycle > 1 || _plan.Settings.Interpolate;

    /// <summary>The frame made last has levels between steps, so it needs refreshing to look right.</summary>
    public bool IsDithering { get; private set; }

    /// <summary>
    /// The next blend starts from the console's frame before, so that the delay is one frame however few refreshes there were;
    /// or with none, from what is showing.
    /// </summary>
    public void BeginBlend(ReadOnlySpan<byte> frameBefore)
    {
        if (frameBefore.IsEmpty)
        {
            _levels.CopyTo(_blendFrom.AsSpan());
        }
        else
        {
            _path.Decode(frameBefore, _blendFrom);
        }
    }

    /// <param name="blend">How far from the start of the blend to these channels, from 0 to 1.</param>
    /// <param name="gain">A fade, from 1 down to 0.</param>
    public void RenderChannels(ReadOnlySpan<byte> channels, double blend = 1, double gain = 1)
    {
        // The short cut is wasted on a frame that is over the limit, and such frames come in runs.
        var (direct, wasFarOver) = (gain == 1 && Dimmer == 1 ? _direct : null, _path.IsFarOverLimit);
        if (!wasFarOver && TryRender(direct, channels))
        {
            return;
        }

        _path.Decode(channels, _levels);
        for (var index = 0; blend < 1 && index < _levels.Length; index++)
        {
            _levels[index] = (uint)double.Lerp(_blendFrom[index], _levels[index], blend);
        }

        _path.Limit(_levels, Dimmer, gain);

        // Rounding may bring a frame just within the limit, and then it is not dimmed, whatever came before it.
        if (!wasFarOver || _path.IsFarOverLimit || !TryRender(direct, channels))
        {
            Round();
        }
    }

    /// <summary>The next refresh of a frame that <see cref="IsDithering"/>.</summary>
    public void Round()
    {
        IsDithering = _path.Round(_refresh++, Pixels);
        CapFirstBytes();
    }

    public void RenderColor(Rgbw color) => RenderPattern(PatternKind.Solid, color, 0, default);

    public void RenderPattern(PatternKind kind, Rgbw color, int number, TimeSpan now)
    {
        var lit = 0;
        foreach (var placed in _plan.Map.SegmentsOnWire)
        {
            for (var pixel = 0; pixel < placed.Segment.Pixels; pixel++, lit++)
            {
                if (kind == PatternKind.Channel)
                {
                    _path.PaintPosition(number - 1, placed, pixel, _levels);
                }
                else
                {
                    // Every hue is full on a dimmer, so it gets the rainbow's red alone: a wave.
                    var shown = TestPattern.ColorOf(kind, color, number, lit, _plan.Map.LitPixels, now);
                    var isWave = kind == PatternKind.Rainbow && placed.Segment.Order.Colors == 1;
                    _path.Paint(isWave ? new Rgbw(shown.R, 0, 0) : shown, placed, pixel, _levels);
                }
            }
        }

        _path.Limit(_levels, Dimmer, fade: 1);
        Round();
    }

    private bool TryRender(DirectPath? direct, ReadOnlySpan<byte> channels)
    {
        direct?.Render(channels, Pixels);
        if (direct is null || !_path.IsWithinLimit(Pixels))
        {
            return false;
        }

        CapFirstBytes();
        return true;
    }

    private void CapFirstBytes()
    {
        if (_plan.Settings.Chip is SingleWireChip { FirstByteCap: < byte.MaxValue and var cap, BytesPerChip: var size })
        {
            for (var index = 0; index < Pixels.Length; index += size)
            {
                Pixels[index] = Math.Min(Pixels[index], cap);
            }
        }
    }
}
