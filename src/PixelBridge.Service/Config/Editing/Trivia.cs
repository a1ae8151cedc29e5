using System.Text.RegularExpressions;

namespace PixelBridge.Service.Config.Editing;

/// <summary>Works on trivia, which is the white space and the comments between two JSON tokens.</summary>
internal static partial class Trivia
{
    private const string CommentPattern = @"//[^\r\n]*|/\*[\s\S]*?\*/";
    private const string StringPattern = @"""(?>[^""\\]+|\\.)*""";

    /// <summary>Finds the comments in any stretch of JSON that starts and ends between tokens.</summary>
    public static IEnumerable<string> CommentsIn(string json) => Pieces(json).Select(piece => piece.Value).Where(text => text[0] == '/');

    /// <summary>
    /// Splits trivia at its first line end. The first part belongs to the token before it, as in <c>"pixels": 50, // the arch</c>.
    /// Trivia with no line end all belongs to the token after it.
    /// </summary>
    public static (string Trailing, string Leading) SplitAtLineEnd(string trivia)
    {
        var lineEnd = Pieces(trivia).FirstOrDefault(IsLineEnd);
        return lineEnd is null ? ("", trivia) : (trivia[..lineEnd.Index], trivia[lineEnd.Index..]);
    }

    public static bool StartsWithLineEnd(string trivia) => trivia is ['\r' or '\n', ..];

    /// <returns>The indentation after the last line end, or null if the trivia has no line end.</returns>
    public static string? LastIndent(string trivia)
    {
        var lineEnd = Pieces(trivia).LastOrDefault(IsLineEnd);
        return lineEnd is null ? null : IndentAfter(lineEnd);
    }

    /// <summary>Removes the white space after the last comment. Nothing is left of trivia that has no comment.</summary>
    public static string TrimEnd(string trivia)
    {
        var lastComment = Pieces(trivia).LastOrDefault(piece => !IsLineEnd(piece));
        return lastComment is null ? "" : trivia[..(lastComment.Index + lastComment.Length)];
    }

    /// <summary>Whether the trivia ends inside a // comment, which would swallow whatever is put after it.</summary>
    public static bool EndsInLineComment(string trivia) => Pieces(trivia).LastOrDefault()?.Value is ['/', '/', ..];

    /// <summary>Changes the indentation of the lines of some JSON. The lines inside a block comment stay as they are.</summary>
    public static string Reindent(string json, string oldIndent, string newIndent)
    {
        return StringCommentOrLineEnd().Replace(json, ReindentPiece);

        string ReindentPiece(Match piece)
        {
            var indent = IndentAfter(piece);
            if (!IsLineEnd(piece) || !indent.StartsWith(oldIndent, StringComparison.Ordinal))
            {
                return piece.Value;
            }

            var lineEnds = piece.Value[..^indent.Length];
            return lineEnds + newIndent + indent[oldIndent.Length..];
        }
    }

    /// <summary>Matches trivia, which may be empty, as group 1, and the token after it as group 2.</summary>
    [GeneratedRegex($@"\G((?>[\s\uFEFF]+|{CommentPattern})*)({StringPattern}|[\w.+-]+|[\s\S])")]
    public static partial Regex TriviaAndToken();

    private static MatchCollection Pieces(string text) => StringCommentOrLineEnd().Matches(text);

    private static bool IsLineEnd(Match piece) => StartsWithLineEnd(piece.Value);

    private static string IndentAfter(Match lineEnd) => lineEnd.Value.TrimStart('\r', '\n');

    /// <summary>A line end includes the indentation after it. Strings are matched so that a // inside one is no comment.</summary>
    [GeneratedRegex($@"{StringPattern}|{CommentPattern}|[\r\n]+[ \t]*")]
    private static partial Regex StringCommentOrLineEnd();
}
