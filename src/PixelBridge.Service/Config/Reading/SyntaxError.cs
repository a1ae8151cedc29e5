using System.Text;
using System.Text.Json;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Reading;

/// <summary>A place where a text stops being JSON. It looks at the text around the place to guess what the user did wrong.</summary>
internal sealed class SyntaxError
{
    private const int LongestExcerpt = 24;
    private const string NeedsQuotes =
        "Keys and words need double quotes, a colon comes between key and value, and true and false are in lower case.";

    private readonly string[] _lines;
    private readonly int _lineIndex;

    /// <summary>The part of the line before the place.</summary>
    private readonly string _before;

    /// <summary>The rest of the line, starting with the character that could not be read.</summary>
    private readonly string _rest;

    /// <summary>The line and the byte in it are counted from 0. A number that is past the end means the end.</summary>
    private SyntaxError(string text, long lineIndex, long byteInLine)
    {
        _lines = text.Split('\n');
        _lineIndex = (int)Math.Min(lineIndex, _lines.Length - 1);
        var lineBytes = Encoding.UTF8.GetBytes(_lines[_lineIndex]);
        var column = (int)Math.Min(byteInLine, lineBytes.Length);
        _before = Encoding.UTF8.GetString(lineBytes.AsSpan(0, column));
        _rest = Encoding.UTF8.GetString(lineBytes.AsSpan(column));
    }

    public static SyntaxError Of(JsonException error, string text) => new(text, error.LineNumber ?? 0, error.BytePositionInLine ?? 0);

    public static SyntaxError AtEndOf(string text) => new(text, long.MaxValue, long.MaxValue);

    /// <param name="knownCure">What to do, if the parser knows. Otherwise that is guessed.</param>
    public Problem Explain(string? knownCure = null)
    {
        var wordStart = WordBeforePlace();
        var isInUnquotedWord = IsUnquotedWord(wordStart);
        var cure = knownCure ?? GuessCure(isInUnquotedWord);
        var location = "";
        if (_rest.Length > 0 || isInUnquotedWord)
        {
            var excerpt = (wordStart + _rest).Trim(' ', '\t');
            location = $" at {Words.Quote(excerpt, LongestExcerpt)}";
        }

        return new Problem(_lineIndex + 1, Path: "", $"This cannot be read as JSON{location}. {cure}", ProblemCodes.NotJson);
    }

    /// <summary>Gives the cure for a character that JSON never has outside quotes, or null for any other character.</summary>
    private static string? CureForStrayCharacter(char character) =>
        character switch
        {
            '“' or '”' or '„' or '‘' or '’' => "These are curly quotes, as a word processor makes them. Use straight ones: \".",
            '\'' => "Use double quotes (\"), not single ones.",
            '#' or ';' => "A comment starts with //, and a colour needs quotes around it.",
            '`' => "These backticks were copied along with the config. Remove this line.",
            > '\u007F' or < '\t' or '\e' when !char.IsLetter(character) =>
                $"There is a special character here (U+{(int)character:X4}), perhaps an invisible one from pasting. Type this part again.",
            _ => null,
        };

    /// <summary>
    /// The JSON reader may stop in the middle of a word that lacks quotes. It takes the t of tm1809 for the start of true, and the 2000
    /// of 2000mA for a number. This gives the part that it had already read.
    /// </summary>
    private string WordBeforePlace()
    {
        var isInsideQuotes = int.IsOddInteger(_before.Count('"'));
        if (isInsideQuotes)
        {
            return "";
        }

        var length = _before.Reverse().TakeWhile(character => char.IsAsciiLetterOrDigit(character) || character == '.').Count();
        return _before[^length..];
    }

    private bool IsUnquotedWord(string wordStart)
    {
        if (wordStart.Length == 0 || !char.IsAsciiLetterLower(wordStart[0]))
        {
            return false;
        }

        var wordGoesOn = _rest.Length > 0 && char.IsLetterOrDigit(_rest[0]);
        return wordGoesOn || wordStart is not ("true" or "false" or "null");
    }

    private string GuessCure(bool isInUnquotedWord)
    {
        var isAtEndOfLine = _rest.Length == 0;
        if (isAtEndOfLine && _lines[(_lineIndex + 1)..].All(string.IsNullOrWhiteSpace))
        {
            return "The file ends too early: a closing }, ] or \" is missing, or it was cut off while being saved.";
        }

        if (isInUnquotedWord)
        {
            return NeedsQuotes;
        }

        if (isAtEndOfLine)
        {
            return "The line ends inside quotes. Add the closing \".";
        }

        return CureForStrayCharacter(_rest[0]) ?? CureForMisplacedCharacter(_rest[0]);
    }

    private string CureForMisplacedCharacter(char character)
    {
        var textBefore = (string.Concat(_lines[.._lineIndex]) + _before).TrimEnd();
        if (textBefore.EndsWith('\\'))
        {
            return "A backslash in quotes must be doubled. Device paths use /.";
        }

        return character switch
        {
            '}' or ']' => "This bracket closes nothing, or a value is missing before it. Check that the brackets pair up.",
            ',' => "There is a comma too many, or a value is missing before it.",
            >= '0' and <= '9' when textBefore.EndsWith(',') =>
                "A key in quotes belongs here. If this is part of a number, write it as 2.2 or 1000, with no comma.",
            >= '0' and <= '9' when _before.EndsWith('0') => "A number may not start with 0.",
            '"' or '{' or '[' or (>= '0' and <= '9') => "A comma or a colon is missing before this, perhaps at the end of the line above.",
            _ => NeedsQuotes,
        };
    }
}
