using System.Text.Json.Nodes;

namespace PixelBridge.Service.Config.Reading;

/// <summary>A key whose value is a list of <paramref name="Least"/> to <paramref name="Most"/> items.</summary>
internal sealed record ListKey(string Name, string Help, Key Item, int Least, int Most) : Key(Name, Help)
{
    public override JsonObject Schema() =>
        new()
        {
            ["type"] = "array",
            ["items"] = Item.Schema(),
            ["minItems"] = Least,
            ["maxItems"] = Most,
        };
}

/// <summary>A key that takes either one number or a list of such numbers.</summary>
internal sealed record NumberOrListKey(string Name, string Help, NumberKey Item, int Least, int Most) : Key(Name, Help)
{
    public NumberKey AsNumber => Item with { Name = Name, Help = Help, Default = Default };

    public ListKey AsList => new(Name, Help, Item, Least, Most) { Default = Default };

    public override JsonObject Schema() => new() { ["anyOf"] = new JsonArray(AsNumber.Schema(), AsList.Schema()) };
}

/// <summary>A key whose value is an object with these keys and no others.</summary>
internal sealed record SectionKey(string Name, string Help, IReadOnlyList<Key> Keys) : Key(Name, Help)
{
    /// <summary>The key that is meant when a string stands in place of the object.</summary>
    public Key? Shorthand { get; init; }

    public string[] KeyNames => [.. Keys.Select(key => key.Name)];

    /// <summary>Finds one of the object's keys by its name, in any letter case.</summary>
    public Key? Find(string name) => Keys.FirstOrDefault(key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public override JsonObject Schema()
    {
        var properties = new JsonObject();
        foreach (var key in Keys)
        {
            var property = key.Schema();
            property.Insert(0, "description", key.HelpWithDefault);
            properties[key.Name] = property;
        }

        var schema = new JsonObject
        {
            ["type"] = "object",
            ["additionalProperties"] = false,
            ["properties"] = properties,
        };
        var requiredNames = Keys.Where(key => key.Required).Select(key => key.Name).ToArray();
        if (requiredNames.Length > 0)
        {
            schema["required"] = JsonArrayOf(requiredNames);
        }

        return schema;
    }
}

/// <summary>A key whose value is an object of things that the user names, such as their own chips.</summary>
internal sealed record NamedKey(string Name, string Help, SectionKey Item, int Most) : Key(Name, Help)
{
    public override JsonObject Schema() =>
        new()
        {
            ["type"] = "object",
            ["additionalProperties"] = Item.Schema(),
            ["maxProperties"] = Most,
        };
}
