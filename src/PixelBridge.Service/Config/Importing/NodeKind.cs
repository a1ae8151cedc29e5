using System.Text.RegularExpressions;

namespace PixelBridge.Service.Config.Importing;

/// <summary>What a model's StringType says of its nodes.</summary>
/// <param name="IsDumb">A whole string is one node.</param>
/// <param name="Colors">Of the pixel that a node becomes. A node that is no kind of pixel becomes one dimmer for each channel.</param>
internal readonly partial record struct NodeKind(int Channels, bool IsDumb, int Colors)
{
    public static NodeKind Dimmer => new(1, false, 1);

    /// <returns>Null for an unknown type.</returns>
    public static NodeKind? Of(Element model) =>
        (model["StringType"] ?? "RGB Nodes") switch
        {
            "Node Single Color" => Dimmer,
            "3 Channel RGB" => new(3, true, 3),
            "Superstring" => new(Math.Max(1, model.Attributes.Keys.Count(SuperstringColor().IsMatch)), true, 1),
            var type when Starts(type, "4 Channel") => new(4, true, 4),
            var type when Starts(type, "Single Color") || Starts(type, "Strobes") => new(1, true, 1),
            var type when Nodes().Match(type).Groups[1].Length is > 0 and var letters => new(letters, false, letters),
            _ => null,
        };

    private static bool Starts(string type, string start) => type.StartsWith(start, StringComparison.Ordinal);

    [GeneratedRegex("^([RGB]{3}W{0,2}|W[RGB]{3}) Nodes$")]
    private static partial Regex Nodes();

    [GeneratedRegex("^SuperStringColour[0-9]+$")]
    private static partial Regex SuperstringColor();
}
