using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>A start channel: <paramref name="Offset"/> from a model's first or last channel, or with no model, absolute.</summary>
internal readonly record struct StartChannel(long Offset, string? Model = null, bool FromLast = false)
{
    /// <summary>Where xLights would flag the model and fall back on a low channel, this refuses.</summary>
    /// <exception cref="ModelException">It leads nowhere.</exception>
    public static StartChannel Parse(string? text, ChannelSpace space)
    {
        if (text is null)
        {
            throw new ModelException("has no start channel");
        }

        var colon = text.LastIndexOf(':');
        if (colon < 0 && char.IsAsciiDigit(text[0]))
        {
            return new StartChannel(Element.Atoi(text));
        }

        var (target, number) = colon < 1 ? ("", 0L) : (text[1..colon].Trim(), Element.Atoi(text.AsSpan(colon + 1)));
        return text[0] switch
        {
            >= '0' and <= '9' => throw Broken("counts by output number, which xLights itself no longer does"),
            '>' or '<' when colon > 0 => new StartChannel(number, target, FromLast: true),
            '@' when colon > 0 => new StartChannel(number - 1, target),
            '!' when colon > 0 => new StartChannel(
                (space.Named(target)?.Networks.FirstOrDefault() ?? throw Broken("names no controller that has channels")).First + number - 1
            ),
            '#' when colon > 0 => new StartChannel((Universe(target) ?? throw Broken("names no universe of this show")).First + number - 1),
            _ => throw Broken("is not a start channel"),
        };

        NetworkSpan? Universe(string where) =>
            where.LastIndexOf(':') is var end && end < 0
                ? space.Universe(null, Element.Atoi(where))
                : space.Universe(where[..end].Trim(), Element.Atoi(where.AsSpan(end + 1)));

        ModelException Broken(string why) => new($"starts at {Words.Quote(text, 100)}, which {why}");
    }
}
