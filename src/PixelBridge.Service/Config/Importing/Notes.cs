using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Importing;

/// <summary>What an import could not carry over as it was. One sentence gathers all that it is true of, so that the list stays short.</summary>
internal sealed class Notes
{
    private readonly OrderedDictionary<string, OrderedDictionary<string, bool>> _subjects = [];

    public IEnumerable<string> Lines =>
        _subjects.Select(note => note.Value.Count == 0 ? note.Key : $"{note.Key}: {string.Join(", ", note.Value.Keys)}.");

    /// <summary>A list for an error message, cut short if it is long.</summary>
    public static string Some(IEnumerable<string> items) => Words.Some(items, 40);

    public void Add(string sentence) => _subjects.TryAdd(sentence, []);

    /// <param name="sentence">Without its full stop: the subjects follow it.</param>
    public void Add(string sentence, string subject)
    {
        Add(sentence);
        _subjects[sentence].TryAdd(subject, true);
    }
}
