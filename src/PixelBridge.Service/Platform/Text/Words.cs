using System.Globalization;
using System.Text.Json;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Platform.Text;

/// <summary>The small pieces that messages are made of.</summary>
internal static class Words
{
    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string List(IEnumerable<string> items, string conjunction = "and")
    {
        var all = items.ToArray();
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    /// <summary>A list that is cut short if it is long.</summary>
    public static string Some(IEnumerable<string> items, int most)
    {
        var all = items.ToArray();
        return List(all.Length <= most ? all : [.. all[..most], $"{all.Length - most:N0} more"]);
    }

    public static string Range(long first, long last) => first == last ? $"{first}" : $"{first}-{last}";

    /// <summary>Such as "universes 1-4, 9", cut short if there are many runs.</summary>
    public static string Universes(IEnumerable<Universe> universes)
    {
        const int MostRuns = 8;
        var numbers = universes.Select(universe => universe.Number).Distinct().Order().ToArray();
        var runs = numbers
            .Index()
            .GroupBy(entry => entry.Item - entry.Index, (_, run) => Range(run.First().Item, run.Last().Item))
            .ToArray();
        return numbers.Length == 0
            ? "no universe"
            : $"universe{(numbers.Length == 1 ? "" : "s")} "
                + $"{string.Join(", ", runs.Take(MostRuns))}{(runs.Length > MostRuns ? $" ... {numbers[^1]}" : "")}";
    }

    /// <summary>Such as "universes 1-4 and DDP".</summary>
    public static string Inputs(IReadOnlyCollection<Universe> universes, bool ddp) =>
        universes.Count == 0 ? "DDP" : Universes(universes) + (ddp ? " and DDP" : "");

    /// <summary>What an output's pixels listen to.</summary>
    public static string InputOf(OutputPlan output)
    {
        var feeds = Array.ConvertAll(output.Map.Feeds, feed => feed.Id);
        return Inputs([.. FeedId.UniversesAmong(feeds).Select(number => new Universe(number))], ddp: feeds.Any(feed => feed is DdpFeedId));
    }

    public static string Name(Transport transport) =>
        transport switch
        {
            Transport.ArtNet => "Art-Net",
            Transport.Sacn => "sACN",
            _ => "DDP",
        };

    public static string Kebab<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static string Quote(string text, int longest = 40) => $"\"{Printable(text, longest)}\"";

    /// <summary>Text from a file or the network, made unable to start a new line or steer a terminal.</summary>
    public static string Printable(string text, int longest = int.MaxValue) =>
        string.Concat(text.Take(longest).Select(character => IsPrintable(character) ? character.ToString() : $"\\u{(int)character:X4}"))
        + (text.Length > longest ? "..." : "");

    // The two joiners are needed by emoji and by Persian, and steer nothing.
    public static bool IsPrintable(char character) =>
        character is '\u200C' or '\u200D'
        || char.GetUnicodeCategory(character)
            is not (
                UnicodeCategory.Control
                or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator
                or UnicodeCategory.ParagraphSeparator
            );
}
