using System.Text.Json;
using System.Text.Json.Nodes;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Reading;

/// <summary>A key whose value is true or false.</summary>
internal sealed record FlagKey(string Name, string Help) : Key<bool>(Name, Help)
{
    public override string Expected => "true or false";

    public override bool TryRead(ConfigNode node, out bool value) => bool.TryParse(node.Scalar, out value);

    public override JsonObject Schema() => new() { ["type"] = "boolean" };
}

/// <summary>A key whose value is a member of an enum. The member's name is written in lower case, with hyphens between its words.</summary>
internal sealed record ChoiceKey<T>(string Name, string Help) : Key<T>(Name, Help)
    where T : struct, Enum
{
    private static readonly T[] Values = Enum.GetValues<T>();
    private static readonly string[] Choices = [.. Values.Select(Words.Kebab)];

    public override string Expected => Words.List(Choices.Select(choice => $"\"{choice}\""), "or");

    public override bool TryRead(ConfigNode node, out T value)
    {
        var index = Array.FindIndex(Choices, choice => choice.Equals(node.Scalar, StringComparison.OrdinalIgnoreCase));
        value = index >= 0 ? Values[index] : default;
        return index >= 0;
    }

    public override JsonObject Schema() => new() { ["enum"] = JsonArrayOf(Choices) };
}

/// <summary>A key whose value is a string with a form of its own, such as a colour or an address.</summary>
/// <param name="Form">What a good value looks like, in words that can follow "must be".</param>
/// <param name="Parse">Says whether a text is good, and gives its value if it is.</param>
internal sealed record TextKey<T>(string Name, string Help, string Form, Func<string, (bool Good, T Value)> Parse) : Key<T>(Name, Help)
{
    /// <summary>A regular expression for the schema. The reader does not use it.</summary>
    public string? Pattern { get; init; }

    /// <summary>The values that editors and the page offer.</summary>
    public IReadOnlyList<string> Examples { get; init; } = [];

    public override string Expected => Form;

    public override bool TryRead(ConfigNode node, out T value)
    {
        var parsed = Parse(node.Scalar ?? "");
        value = parsed.Value;
        return parsed.Good && node.Kind is JsonTokenType.String or JsonTokenType.Number;
    }

    public override JsonObject Schema()
    {
        var schema = new JsonObject { ["type"] = "string" };
        if (Pattern is not null)
        {
            schema["pattern"] = Pattern;
        }

        if (Examples.Count > 0)
        {
            schema["examples"] = JsonArrayOf(Examples);
        }

        return schema;
    }
}
