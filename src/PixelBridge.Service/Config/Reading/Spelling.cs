namespace PixelBridge.Service.Config.Reading;

/// <summary>Guesses which key or chip a user meant by a name that is not known.</summary>
internal static class Spelling
{
    private const int LongestCompared = 40;

    /// <summary>A word counts as a typo if it has at most one wrong letter in this many. A very short word may still have one.</summary>
    private const int LettersForEachEdit = 3;

    /// <summary>Swapping two neighbours is the commonest typo, so it costs a little less than any other edit, and wins a tie.</summary>
    private const double SwapCost = 0.9;

    /// <summary>These are the names that consoles and other controllers give to the same things.</summary>
    private static readonly Dictionary<string, string> Synonyms = new(StringComparer.OrdinalIgnoreCase)
    {
        ["address"] = "channel",
        ["startAddress"] = "channel",
        ["startChannel"] = "channel",
        ["startUniverse"] = "universe",
        ["count"] = "pixels",
        ["leds"] = "pixels",
        ["length"] = "pixels",
        ["order"] = "colorOrder",
        ["type"] = "chip",
        ["neopixel"] = "ws2812b",
        ["dotstar"] = "apa102",
        ["amps"] = "maxMilliamps",
        ["maxA"] = "maxMilliamps",
        ["maxMa"] = "maxMilliamps",
        ["maxAmp"] = "maxMilliamps",
        ["maxAmps"] = "maxMilliamps",
        ["maxAmperes"] = "maxMilliamps",
        ["maxCurrent"] = "maxMilliamps",
        ["currentLimit"] = "maxMilliamps",
        ["maxPower"] = "maxMilliamps",
        ["maxWatts"] = "maxMilliamps",
    };

    /// <summary>Keeps only the letters and digits, in capitals. So "max_amps" and "maxAmps" both become "MAXAMPS".</summary>
    public static string Normalize(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <returns>The known word of which the typed one is a synonym or a typo, or null if none is close.</returns>
    public static string? Suggest(string typed, IReadOnlyCollection<string> known)
    {
        var word = Normalize(typed[..Math.Min(typed.Length, LongestCompared)]);
        if (Synonyms.TryGetValue(word, out var meant) && known.Contains(meant))
        {
            return meant;
        }

        var mostEdits = Math.Max(1, word.Length / LettersForEachEdit);
        var nearest = known.MinBy(DistanceTo);
        return nearest is not null && DistanceTo(nearest) <= mostEdits ? nearest : null;

        double DistanceTo(string other) => EditDistance(word, Normalize(other));
    }

    /// <summary>Counts the letters that must be inserted, deleted, replaced or swapped to turn one word into the other.</summary>
    private static double EditDistance(string one, string other)
    {
        // cost[i, j] is the distance between the first i letters of one word and the first j of the other.
        var cost = new double[one.Length + 1, other.Length + 1];
        for (var i = 0; i <= one.Length; i++)
        {
            for (var j = 0; j <= other.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                var byInsertingOrDeleting = Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1;
                var lastLettersMatch = one[i - 1] == other[j - 1];
                var byKeepingOrReplacing = lastLettersMatch ? cost[i - 1, j - 1] : cost[i - 1, j - 1] + 1;
                cost[i, j] = Math.Min(byInsertingOrDeleting, byKeepingOrReplacing);

                var lastTwoAreSwapped = i > 1 && j > 1 && one[i - 1] == other[j - 2] && one[i - 2] == other[j - 1];
                if (lastTwoAreSwapped)
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + SwapCost);
                }
            }
        }

        return cost[one.Length, other.Length];
    }
}
