using System.Text.Json;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Reading;

/// <summary>
/// One object of the config, whose values are read by their keys. A bad value is reported and then reads as absent, so that reading
/// goes on and finds the other errors too.
/// </summary>
internal sealed class Section
{
    private readonly Dictionary<string, ConfigNode> _members = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The keys that were suggested for a misspelt one. They are not also reported as missing.</summary>
    private readonly HashSet<string> _suggestedKeys = [];

    /// <summary>Reports the object's unknown, repeated and missing keys.</summary>
    /// <param name="kind">The description of the keys that the object may have.</param>
    public Section(ConfigNode node, SectionKey kind, Problems problems)
    {
        Node = ExpandShorthand(node, kind);
        Problems = problems;
        if (!Node.IsObject)
        {
            problems.Error(Node, $"Must be an object in {{ }}, not {Node.Description}. Its keys are {Words.List(kind.KeyNames)}.");
            return;
        }

        foreach (var member in DistinctMembers(Node, problems))
        {
            _members[member.Key] = member;
            if (kind.Find(member.Key) is null)
            {
                ReportUnknown(member, kind);
            }
        }

        foreach (var key in kind.Keys.Where(key => key.Required))
        {
            Require(key);
        }
    }

    public ConfigNode Node { get; }

    public Problems Problems { get; }

    /// <summary>The key's value as it was written, or null if the key is absent.</summary>
    public ConfigNode? this[Key key] => _members.GetValueOrDefault(key.Name);

    /// <summary>Gives the first member of each name, and reports the others. It stops once there are too many errors to show.</summary>
    public static IEnumerable<ConfigNode> DistinctMembers(ConfigNode node, Problems problems)
    {
        var firstLines = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (var member in node.Children)
        {
            if (problems.IsFull)
            {
                yield break;
            }

            if (firstLines.TryAdd(member.Key, member.Line))
            {
                yield return member;
            }
            else
            {
                var message = $"{Words.Quote(member.Key)} is already given on line {firstLines[member.Key]}. Remove one of them.";
                problems.Error(Problem.At(member, message, ProblemCodes.RepeatedKey));
            }
        }
    }

    /// <summary>Whether the key is given, with a good value or a bad one.</summary>
    public bool Has(Key key) => _members.ContainsKey(key.Name);

    /// <summary>Reports an error if the key is absent.</summary>
    public void Require(Key key)
    {
        if (!Node.IsObject || Has(key) || _suggestedKeys.Contains(key.Name))
        {
            return;
        }

        var help = char.ToLowerInvariant(key.Help[0]) + key.Help[1..];
        var problem = Problem.At(Node, $"\"{key.Name}\" is missing. Add it: {help}", ProblemCodes.MissingKey);
        Problems.Error(problem with { MissingKey = key.Name });
    }

    /// <summary>Reports an error at the key, or at this object if the key is absent.</summary>
    public void Error(Key key, string message) => Problems.Error(this[key] ?? Node, message);

    /// <returns>The key's value, or null if it is absent or bad.</returns>
    public T? Get<T>(Key<T> key)
        where T : struct => TryRead(this[key], key, out var value) ? value : null;

    /// <summary>Does what <see cref="Get"/> does, for a key whose value is of a reference type.</summary>
    public T? GetObject<T>(Key<T> key)
        where T : class => TryRead(this[key], key, out var value) ? value : null;

    public string? Text(Key<string> key) => GetObject(key);

    public TimeSpan? Seconds(NumberKey key) => Get(key) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>Gives the things that the user has named under this key. There are none if the key is absent or bad.</summary>
    /// <param name="example">A good value, for the error message.</param>
    public IEnumerable<ConfigNode> Members(NamedKey key, string example)
    {
        if (this[key] is not { } node)
        {
            return [];
        }

        if (!node.IsObject || node.Children.Count > key.Most)
        {
            Error(key, $"Must be an object of up to {key.Most} {key.Name} by name, such as {example}.");
            return [];
        }

        return DistinctMembers(node, Problems);
    }

    /// <summary>Gives a section inside this one. An absent section reads as an empty one.</summary>
    public Section Child(SectionKey key)
    {
        var node = this[key] ?? Node with { Kind = JsonTokenType.StartObject, Children = [] };
        return new Section(node, key, Problems);
    }

    /// <returns>The list's items as they were written, or null if the list is absent or bad.</returns>
    public IReadOnlyList<ConfigNode>? Items(ListKey key)
    {
        if (this[key] is not { } list)
        {
            return null;
        }

        if (list.IsList && list.Children.Count >= key.Least && list.Children.Count <= key.Most)
        {
            return list.Children;
        }

        var wanted = key.Least == key.Most ? $"{key.Least}" : $"{key.Least} to {key.Most}";
        var found = list.IsList ? $"{list.Children.Count}" : list.Description;
        Problems.Error(list, $"Must be a list in [ ] of {wanted} entries, not {found}. {key.HelpWithDefault}");
        return null;
    }

    /// <returns>The list's values, or null if the list is absent, or if it or any of its items is bad.</returns>
    public T[]? Values<T>(ListKey key)
    {
        if (Items(key) is not { } items)
        {
            return null;
        }

        var values = new List<T>();
        foreach (var item in items)
        {
            if (TryRead(item, (Key<T>)key.Item, out var value))
            {
                values.Add(value);
            }
        }

        return values.Count == items.Count ? [.. values] : null;
    }

    /// <summary>Turns <c>"onLoss": "black"</c>, for example, into <c>"onLoss": { "action": "black" }</c>.</summary>
    private static ConfigNode ExpandShorthand(ConfigNode node, SectionKey kind)
    {
        if (kind.Shorthand is null || node.Kind != JsonTokenType.String)
        {
            return node;
        }

        var member = node with { Key = kind.Shorthand.Name };
        return node with { Kind = JsonTokenType.StartObject, Children = [member] };
    }

    private void ReportUnknown(ConfigNode member, SectionKey kind)
    {
        var suggestion = Spelling.Suggest(member.Key, kind.KeyNames);
        if (suggestion is not null)
        {
            _suggestedKeys.Add(suggestion);
        }

        var hint = suggestion is null ? $"The keys here are {Words.List(kind.KeyNames)}." : $"Did you mean \"{suggestion}\"?";
        Problems.Error(Problem.At(member, $"Unknown key {Words.Quote(member.Key)}. {hint}", ProblemCodes.UnknownKey));
    }

    private bool TryRead<T>(ConfigNode? node, Key<T> key, out T value)
    {
        if (node is null)
        {
            value = default!;
            return false;
        }

        if (key.TryRead(node, out value))
        {
            return true;
        }

        Problems.Error(node, $"Must be {key.Expected}, not {node.Description}. {key.Hint(node)}".TrimEnd());
        return false;
    }
}
