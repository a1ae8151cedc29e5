using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config;

/// <summary>Finds a chip by the name on its reel, which is seldom spelt as the catalogue spells it.</summary>
internal static class ChipNames
{
    /// <summary>These revisions have no entry of their own, because the timing of another entry covers them.</summary>
    private static readonly Dictionary<string, string> EntriesByRevision = new() { ["WS2812"] = "WS2812B", ["WS2815B"] = "WS2815" };

    /// <returns>The known name that is meant, or null unless exactly one is.</returns>
    public static string? Find(string typed, IReadOnlyCollection<string> known)
    {
        var normalized = Spelling.Normalize(typed);
        var match = known.FirstOrDefault(name => name.Equals(typed, StringComparison.OrdinalIgnoreCase)) ?? OnlyMatch(normalized, known);
        if (match is null && EntriesByRevision.TryGetValue(normalized, out var entry))
        {
            return OnlyMatch(entry, known);
        }

        return match;
    }

    /// <summary>Says that there is no such chip, and suggests a known one if its name is close.</summary>
    public static string NotFound(string typed, IReadOnlyCollection<string> known)
    {
        var message = $"There is no chip {Words.Quote(typed)}.";
        return Spelling.Suggest(typed, known) is { } suggestion ? $"{message} Did you mean {Words.Quote(suggestion)}?" : message;
    }

    private static string? OnlyMatch(string normalized, IReadOnlyCollection<string> known)
    {
        var matches = known.Where(name => Spelling.Normalize(name) == normalized).ToArray();
        return matches.Length == 1 ? matches[0] : null;
    }
}
