using System.Text.Json.Nodes;

namespace PixelBridge.Service.Config.Reading;

/// <summary>
/// A key of the config. One object says how its value is read, how the JSON schema describes it and what the page shows for it, so
/// these cannot drift apart.
/// </summary>
/// <param name="Help">What the key does, in whole sentences. It does not mention the default.</param>
internal abstract record Key(string Name, string Help)
{
    public bool Required { get; init; }

    /// <summary>What holds when the key is absent: a value such as "100" or "true", or words such as "the chip's".</summary>
    public string? Default { get; init; }

    /// <summary>The help for the page's forms, where the usual help would mention JSON or a command that a form has no need of.</summary>
    public string? FormHelp { get; init; }

    /// <summary>The help as the schema, a command's options and error messages give it.</summary>
    public string HelpWithDefault => Default is null ? Help : $"{Help} Default: {Default}.".TrimStart();

    public abstract JsonObject Schema();

    protected static JsonArray JsonArrayOf(IEnumerable<string> texts) => new([.. texts.Select(text => (JsonNode)text)]);
}

/// <summary>A key that has a single value.</summary>
internal abstract record Key<T>(string Name, string Help) : Key(Name, Help)
{
    /// <summary>What a good value looks like, in words that can follow "must be".</summary>
    public abstract string Expected { get; }

    public abstract bool TryRead(ConfigNode node, out T value);

    /// <summary>Gives a sentence to add to the error about a bad value, or an empty text.</summary>
    public virtual string Hint(ConfigNode node) => "";
}
