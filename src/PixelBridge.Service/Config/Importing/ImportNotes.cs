using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>
/// Tells the user what an import could not carry over as it was. A sentence that is true of several models is said once, followed
/// by their names, so that the notes stay short.
/// </summary>
internal sealed class ImportNotes
{
    private const int MostListed = 40;
    private const int LongestName = 100;

    private readonly OrderedDictionary<string, List<string>> _subjectsBySentence = [];

    public IEnumerable<string> Lines => _subjectsBySentence.Select(note => LineOf(note.Key, note.Value));

    /// <summary>Writes a list for a message, and cuts it short if it is long.</summary>
    public static string ShortList(IEnumerable<string> items) => Words.Some(items, MostListed);

    /// <summary>Quotes a name or a start channel from the show, for a message.</summary>
    public static string Quote(string text) => Words.Quote(text, LongestName);

    public void Add(string sentence) => _subjectsBySentence.TryAdd(sentence, []);

    /// <param name="sentence">A sentence with no full stop, because a colon and its subjects will follow it.</param>
    public void Add(string sentence, string subject)
    {
        Add(sentence);
        _subjectsBySentence[sentence].Add(subject);
    }

    private static string LineOf(string sentence, List<string> subjects) =>
        subjects.Count == 0 ? sentence : $"{sentence}: {string.Join(", ", subjects.Distinct())}.";
}
