using System.Text.Json;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Reading;

/// <summary>One object of the config, read by its keys. A bad value is reported and reads as absent, so reading goes on.</summary>
internal sealed class Section
{
    private readonly Dictionary<string, ConfigNode> _members = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Keys that a misspelling probably stands for. They are not also reported as missing.</summary>
    private readonly HashSet<string> _misspelt = [];

    public Section(ConfigNode node, SectionKey kind, Problems problems)
    {
        if (kind.Shorthand is { } meant && node.Kind == JsonTokenType.String)
        {
            node = node with { Kind = JsonTokenType.StartObject, Children = [node with { Key = meant.Name }] };
        }

        (Node, Problems) = (node, problems);
        if (!node.IsObject)
        {
            problems.Error(
                node,
                $"Must be an object in {{ }}, not {node.Shown}. Its keys are {Words.List(kind.Keys.Select(key => key.Name))}."
            );
            return;
        }

        foreach (var member in Unrepeated(node, problems))
        {
            _members[member.Key] = member;
            if (!kind.Keys.Any(key => key.Name.Equals(member.Key, StringComparison.OrdinalIgnoreCase)))
            {
                var (nearest, isClose) = Spelling.Nearest(member.Key, kind.Keys.Select(key => key.Name));
                _misspelt.Add(isClose ? nearest : "");
                problems.Error(
                    member,
                    $"Unknown key {Words.Quote(member.Key)}. "
                        + (
                            isClose
                                ? $"Did you mean \"{nearest}\"?"
                                : $"The nearest is \"{nearest}\"; the keys here are {Words.List(kind.Keys.Select(key => key.Name))}."
                        )
                );
            }
        }

        foreach (var key in kind.Keys.Where(key => key.Required))
        {
            Require(key);
        }
    }

    public ConfigNode Node { get; }

    public Problems Problems { get; }

    public ConfigNode? this[Key key] => _members.GetValueOrDefault(key.Name);

    public static IEnumerable<ConfigNode> Unrepeated(ConfigNode node, Problems problems)
    {
        var seen = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (var member in node.Children.TakeWhile(_ => !problems.IsFull))
        {
            if (seen.TryAdd(member.Key, member.Line))
            {
                yield return member;
            }
            else
            {
                problems.Error(member, $"{Words.Quote(member.Key)} is already given on line {seen[member.Key]}. Remove one of them.");
            }
        }
    }

    public void Require(Key key)
    {
        if (Node.IsObject && this[key] is null && !_misspelt.Contains(key.Name))
        {
            Problems.Error(Node, $"\"{key.Name}\" is missing. Add it: {char.ToLowerInvariant(key.Help[0])}{key.Help[1..]}");
        }
    }

    /// <summary>Reports an error at the key, or at this object if the key is absent.</summary>
    public void Error(Key key, string message) => Problems.Error(this[key] ?? Node, message);

    public T? Get<T>(Key<T> key)
        where T : struct => TryRead(this[key], key, out var value) ? value : null;

    public string? Text(Key<string> key) => TryRead(this[key], key, out var value) ? value : null;

    /// <summary>Does what <see cref="Get"/> does, for a key whose value is an object.</summary>
    public T? GetObject<T>(Key<T> key)
        where T : class => TryRead(this[key], key, out var value) ? value : null;

    public TimeSpan? Seconds(NumberKey key) => Get(key) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>The things that the key gives by name; none if it is absent or wrong.</summary>
    public IEnumerable<ConfigNode> Members(NamedKey key, string example)
    {
        if (this[key] is { IsObject: true } node && node.Children.Count <= key.Most)
        {
            return Unrepeated(node, Problems);
        }

        if (this[key] is not null)
        {
            Error(key, $"Must be an object of up to {key.Most} {key.Name} by name, such as {example}.");
        }

        return [];
    }

    /// <summary>An absent section reads as an empty one.</summary>
    public Section Child(SectionKey key) => new(this[key] ?? Node with { Kind = JsonTokenType.StartObject, Children = [] }, key, Problems);

    /// <returns>Null when the list is absent or bad.</returns>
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

        var size = key.Least == key.Most ? $"{key.Least}" : $"{key.Least} to {key.Most}";
        Problems.Error(
            list,
            $"Must be a list in [ ] of {size} entries, not {(list.IsList ? list.Children.Count : list.Shown)}. {key.Help}"
        );
        return null;
    }

    /// <returns>Null when the list is absent, or it or any entry is bad.</returns>
    public T[]? Values<T>(ListKey key)
    {
        if (Items(key) is not { } items)
        {
            return null;
        }

        var (values, good) = (new T[items.Count], true);
        for (var index = 0; index < values.Length; index++)
        {
            good &= TryRead(items[index], (Key<T>)key.Item, out values[index]);
        }

        return good ? values : null;
    }

    private bool TryRead<T>(ConfigNode? node, Key<T> key, out T value)
    {
        value = default!;
        if (node is null)
        {
            return false;
        }

        if (key.TryRead(node, out value))
        {
            return true;
        }

        Problems.Error(node, $"Must be {key.Expected}, not {node.Shown}.{key.Hint(node)}");
        return false;
    }
}
