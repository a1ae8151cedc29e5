using System.Text.RegularExpressions;

namespace PixelBridge.Service.Config.Importing;

/// <summary>What a model's StringType says of its nodes.</summary>
/// <param name="IsDumb">Whether this is a dumb string, which lights as a whole and so is one node.</param>
/// <param name="Colors">The colours of the pixel that a node becomes. A node that is no pixel becomes a dimmer for each channel.</param>
internal readonly partial record struct NodeKind(int Channels, bool IsDumb, int Colors)
{
    public static NodeKind Dimmer => new(Channels: 1, IsDumb: false, Colors: 1);

    /// <returns>Null for an unknown string type.</returns>
    public static NodeKind? Of(XlightsElement model)
    {
        var type = model["StringType"] ?? "RGB Nodes";
        if (type == "Node Single Color")
        {
            return Dimmer;
        }

        if (type == "3 Channel RGB")
        {
            return new NodeKind(Channels: 3, IsDumb: true, Colors: 3);
        }

        if (type == "Superstring")
        {
            var channels = model.Attributes.Keys.Count(SuperstringColorAttribute().IsMatch);
            return new NodeKind(Math.Max(1, channels), IsDumb: true, Colors: 1);
        }

        if (type.StartsWith("4 Channel", StringComparison.Ordinal))
        {
            return new NodeKind(Channels: 4, IsDumb: true, Colors: 4);
        }

        if (type.StartsWith("Single Color", StringComparison.Ordinal) || type.StartsWith("Strobes", StringComparison.Ordinal))
        {
            return new NodeKind(Channels: 1, IsDumb: true, Colors: 1);
        }

        var colorLetters = PixelStringType().Match(type).Groups[1];
        return colorLetters.Success ? new NodeKind(colorLetters.Length, IsDumb: false, colorLetters.Length) : null;
    }

    /// <summary>Matches a type such as "GRB Nodes" or "RGBW Nodes".</summary>
    [GeneratedRegex("^([RGB]{3}W{0,2}|W[RGB]{3}) Nodes$")]
    private static partial Regex PixelStringType();

    [GeneratedRegex("^SuperStringColour[0-9]+$")]
    private static partial Regex SuperstringColorAttribute();
}
