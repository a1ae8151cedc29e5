using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config;

/// <summary>Finds a chip by the name on its reel, which is seldom spelt as the catalogue spells it.</summary>
internal static class ChipNames
{
    /// <summary>Revisions that an entry's timing covers.</summary>
    private static readonly Dictionary<string, string> Revisions = new() { ["WS2812"] = "WS2812B", ["WS2815B"] = "WS2815" };

    /// <returns>Null unless exactly one of <paramref name="known"/> is meant.</returns>
    public static string? Find(string typed, IReadOnlyCollection<string> known)
    {
        var bare = Spelling.Bare(typed);
        return known.FirstOrDefault(name => name.Equals(typed, StringComparison.OrdinalIgnoreCase))
            ?? Only(bare)
            ?? (Revisions.TryGetValue(bare, out var entry) ? Only(entry) : null);

        string? Only(string wanted) => known.Where(name => Spelling.Bare(name) == wanted).ToArray() is [var only] ? only : null;
    }

    public static string NotFound(string typed, IEnumerable<string> known) =>
        $"There is no chip {Words.Quote(typed)}."
        + (Spelling.Nearest(typed, known) is (var nearest, true) ? $" Did you mean {Words.Quote(nearest)}?" : "");
}
