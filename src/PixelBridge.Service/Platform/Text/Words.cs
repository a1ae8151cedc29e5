using System.Globalization;
using System.Text.Json;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Platform.Text;

/// <summary>The small pieces that messages are made of.</summary>
internal static class Words
{
    /// <summary>A quotation is cut short after this many characters, unless the caller gives another length.</summary>
    public const int LongestQuote = 40;

    private const int MostUniverseRanges = 8;
    private const char ZeroWidthNonJoiner = '\u200C';
    private const char ZeroWidthJoiner = '\u200D';

    /// <summary>Writes "1 pixel" or "1,200 pixels".</summary>
    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    /// <summary>Writes "a", "a and b" or "a, b and c".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and")
    {
        var all = items.ToArray();
        if (all.Length < 2)
        {
            return string.Concat(all);
        }

        return $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    /// <summary>Writes a list, and cuts it short if it is long, as in "a, b and 7 more".</summary>
    public static string Some(IEnumerable<string> items, int most)
    {
        var all = items.ToArray();
        return all.Length <= most ? List(all) : List([.. all[..most], $"{all.Length - most:N0} more"]);
    }

    /// <summary>Writes "4" or "4-7".</summary>
    public static string Range(long first, long last) => first == last ? $"{first}" : $"{first}-{last}";

    /// <summary>Writes "universe 1" or "universes 1-4, 9". A long list of ranges is cut short, and ends with the last universe.</summary>
    public static string Universes(IEnumerable<Universe> universes)
    {
        var numbers = universes.Select(universe => universe.Number).Distinct().Order().ToArray();
        if (numbers.Length == 0)
        {
            return "no universe";
        }

        var noun = numbers.Length == 1 ? "universe" : "universes";
        var ranges = RangesOf(numbers);
        var text = $"{noun} {string.Join(", ", ranges.Take(MostUniverseRanges))}";
        return ranges.Count > MostUniverseRanges ? $"{text} ... {numbers[^1]}" : text;
    }

    /// <summary>Writes "universes 1-4", "DDP" or "universes 1-4 and DDP".</summary>
    public static string Inputs(IReadOnlyCollection<Universe> universes, bool ddp)
    {
        if (universes.Count == 0)
        {
            return "DDP";
        }

        return ddp ? $"{Universes(universes)} and DDP" : Universes(universes);
    }

    /// <summary>Says what an output's pixels listen to.</summary>
    public static string InputOf(OutputPlan output)
    {
        var feeds = Array.ConvertAll(output.Map.Feeds, feed => feed.Id);
        Universe[] universes = [.. FeedId.UniversesAmong(feeds).Select(number => new Universe(number))];
        return Inputs(universes, ddp: feeds.Any(feed => feed is DdpFeedId));
    }

    public static string Name(Transport transport) =>
        transport switch
        {
            Transport.ArtNet => "Art-Net",
            Transport.Sacn => "sACN",
            Transport.Ddp => "DDP",
            _ => throw new ArgumentOutOfRangeException(nameof(transport)),
        };

    /// <summary>Writes an enum's member as configs and the API do. For example, OutOfOrder becomes "out-of-order".</summary>
    public static string Kebab<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>Puts text from a file or the network in quotes, made <see cref="Printable"/>.</summary>
    public static string Quote(string text, int longest = LongestQuote) => $"\"{Printable(text, longest)}\"";

    /// <summary>Escapes text from a file or the network, so that it cannot start a new line or steer a terminal.</summary>
    public static string Printable(string text, int longest = int.MaxValue)
    {
        var escaped = string.Concat(text.Take(longest).Select(Escape));
        return text.Length > longest ? $"{escaped}..." : escaped;
    }

    public static bool IsPrintable(char character)
    {
        // These two are format characters, but emoji and Persian need them, and they steer nothing.
        if (character is ZeroWidthNonJoiner or ZeroWidthJoiner)
        {
            return true;
        }

        var category = char.GetUnicodeCategory(character);
        var breaksLine = category is UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;
        return !breaksLine && category is not (UnicodeCategory.Control or UnicodeCategory.Format);
    }

    private static string Escape(char character) => IsPrintable(character) ? character.ToString() : $"\\u{(int)character:X4}";

    /// <summary>Joins ascending numbers into ranges. For example, 1, 2, 3 and 9 become "1-3" and "9".</summary>
    private static List<string> RangesOf(int[] numbers)
    {
        var ranges = new List<string>();
        var rangeStart = 0;
        for (var index = 0; index < numbers.Length; index++)
        {
            var endsRange = index == numbers.Length - 1 || numbers[index + 1] != numbers[index] + 1;
            if (endsRange)
            {
                ranges.Add(Range(numbers[rangeStart], numbers[index]));
                rangeStart = index + 1;
            }
        }

        return ranges;
    }
}
