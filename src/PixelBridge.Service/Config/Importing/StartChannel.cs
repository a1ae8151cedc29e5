namespace PixelBridge.Service.Config.Importing;

/// <summary>Where a model or one of its strings starts.</summary>
internal abstract record StartChannel
{
    /// <summary>
    /// Reads any of xLights' forms: "301", ">Arch:1" after a model, "@Arch:1" at a model, "!Pi:1" in a controller, and "#2:1" or
    /// "#10.0.0.5:2:1" in a universe. Where xLights would flag the model and fall back on a low channel, this refuses it.
    /// </summary>
    /// <exception cref="ModelException">The text leads to no channel.</exception>
    public static StartChannel Parse(string? text, ChannelSpace space)
    {
        if (text is null)
        {
            throw new ModelException("has no start channel");
        }

        var colon = text.LastIndexOf(':');
        if (char.IsAsciiDigit(text[0]))
        {
            return colon < 0
                ? new Absolute(XlightsElement.ParseLeadingInteger(text))
                : throw Refusal("counts by output number, which xLights itself no longer does");
        }

        if (colon < 1)
        {
            throw Refusal("is not a start channel");
        }

        var target = text[1..colon].Trim();
        long number = XlightsElement.ParseLeadingInteger(text.AsSpan(colon + 1));
        switch (text[0])
        {
            case '>' or '<':
                return new FromModel(target, number, IsFromLastChannel: true);
            case '@':
                return new FromModel(target, number - 1, IsFromLastChannel: false);
            case '!':
                var firstNetwork = space.FindController(target)?.Networks.FirstOrDefault();
                return Within(firstNetwork ?? throw Refusal("names no controller that has channels"), number);
            case '#':
                return Within(FindUniverse(target, space) ?? throw Refusal("names no universe of this show"), number);
            default:
                throw Refusal("is not a start channel");
        }

        ModelException Refusal(string reason) => new($"starts at {ImportNotes.Quote(text)}, which {reason}");
    }

    private static Absolute Within(XlightsNetwork network, long channel) => new(network.FirstChannel + channel - 1);

    /// <param name="target">A universe's number, perhaps after an address and a colon.</param>
    private static XlightsNetwork? FindUniverse(string target, ChannelSpace space)
    {
        var colon = target.LastIndexOf(':');
        var address = colon < 0 ? null : target[..colon].Trim();
        var universe = XlightsElement.ParseLeadingInteger(target.AsSpan(colon + 1));
        return space.FindUniverse(address, universe);
    }

    internal sealed record Absolute(long Channel) : StartChannel;

    /// <summary>A start that lies <paramref name="Offset"/> channels after another model's first or last channel.</summary>
    internal sealed record FromModel(string ModelName, long Offset, bool IsFromLastChannel) : StartChannel;
}
