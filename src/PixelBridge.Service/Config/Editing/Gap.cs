using System.Text.RegularExpressions;

namespace PixelBridge.Service.Config.Editing;

/// <summary>The space and comments between two tokens.</summary>
internal static partial class Gap
{
    private const string Comment = @"//[^\r\n]*|/\*[\s\S]*?\*/";
    private const string Quoted = @"""(?>[^""\\]+|\\.)*""";

    /// <summary>The comments in any stretch of JSON that starts and ends between tokens.</summary>
    public static IEnumerable<string> CommentsIn(string json) =>
        Landmark().Matches(json).Select(match => match.Value).Where(text => text[0] == '/');

    /// <summary>Parts a gap at its first line end. What comes before that is a remark on the token before the gap.</summary>
    public static (string Remark, string Below) Split(string gap) =>
        Landmark().Matches(gap).FirstOrDefault(IsLineEnd) is { } end ? (gap[..end.Index], gap[end.Index..]) : ("", gap);

    public static bool StartsLine(string gap) => gap is ['\r' or '\n', ..];

    /// <summary>The indentation of the gap's last line, or null if it starts none.</summary>
    public static string? Indent(string gap) => Landmark().Matches(gap).LastOrDefault(IsLineEnd)?.Value.TrimStart('\r', '\n');

    /// <summary>Without the space after the last comment.</summary>
    public static string TrimEnd(string gap) =>
        Landmark().Matches(gap).LastOrDefault(match => !IsLineEnd(match)) is { } last ? gap[..(last.Index + last.Length)] : "";

    /// <summary>Whether a // comment would swallow what is put after the gap.</summary>
    public static bool IsOpen(string gap) => Landmark().Matches(gap).LastOrDefault()?.Value is ['/', '/', ..];

    /// <summary>Shifts the lines of some JSON, but not those inside a comment.</summary>
    public static string Reindent(string json, string from, string to) =>
        Landmark()
            .Replace(
                json,
                match =>
                    IsLineEnd(match) && match.Value.TrimStart('\r', '\n') is var indent && indent.StartsWith(from, StringComparison.Ordinal)
                        ? match.Value[..^indent.Length] + to + indent[from.Length..]
                        : match.Value
            );

    /// <summary>A gap, perhaps empty, and the token after it.</summary>
    [GeneratedRegex($@"\G((?>[\s\uFEFF]+|{Comment})*)({Quoted}|[\w.+-]+|[\s\S])")]
    public static partial Regex AndToken();

    private static bool IsLineEnd(Match match) => StartsLine(match.Value);

    [GeneratedRegex($@"{Quoted}|{Comment}|[\r\n]+[ \t]*")]
    private static partial Regex Landmark();
}
