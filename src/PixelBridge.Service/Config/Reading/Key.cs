using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config.Reading;

/// <summary>
/// A config key: how its value is read, and how the JSON schema describes it. One object does both, so they cannot drift.
/// </summary>
internal abstract record Key(string Name, string Help)
{
    public bool Required { get; init; }

    public abstract JsonObject Schema();
}

internal abstract record Key<T>(string Name, string Help) : Key(Name, Help)
{
    /// <summary>What a good value looks like, to follow "must be".</summary>
    public abstract string Expected { get; }

    public abstract bool TryRead(ConfigNode node, out T value);

    /// <summary>A sentence to add about this bad value.</summary>
    public virtual string Hint(ConfigNode node) => "";
}

internal sealed record WholeKey(string Name, string Help, int Min, int Max) : Key<int>(Name, Help)
{
    /// <summary>A universe may also be written as Art-Net's Net:Sub:Uni.</summary>
    public bool IsUniverse { get; init; }

    public override string Expected => Min == Max ? $"{Min}" : $"a whole number from {Min} to {Max}";

    public override bool TryRead(ConfigNode node, out int value)
    {
        var number =
            node.Scalar is ['0', 'x' or 'X', .. var hex]
            && uint.TryParse(hex, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var code)
                ? code
            : IsUniverse && node.Scalar?.Split(':') is [var net, var sub, var uni]
                ? (Part(net, 127) * 256) + (Part(sub, 15) * 16) + Part(uni, 15)
            : NumberKey.Parse(node.Scalar);
        value = (int)number;
        return number >= Min && number <= Max && double.IsInteger(number) && !LooksGrouped(node);
    }

    public override string Hint(ConfigNode node) =>
        LooksGrouped(node) || node.Text.Contains(',') ? " Write it without a thousands separator."
        : IsUniverse && node.Text.Contains(':') ? " Art-Net's Net:Sub:Uni runs from 0:0:0 to 127:15:15, and is Net x 256 + Sub x 16 + Uni."
        : double.IsNaN(NumberKey.Parse(node.Scalar)) ? $" {Help}".TrimEnd()
        : "";

    public override JsonObject Schema() =>
        new()
        {
            ["type"] = "integer",
            ["minimum"] = Min,
            ["maximum"] = Max,
        };

    private static double Part(string text, int most) =>
        byte.TryParse(text, CultureInfo.InvariantCulture, out var part) && part <= most ? part : double.NaN;

    // In much of Europe 1.000 is a thousand, and reading it as one pixel would be a silent surprise.
    private static bool LooksGrouped(ConfigNode node) => node.Scalar is [not '0', .., '.', '0', '0', '0'];
}

internal sealed record NumberKey(string Name, string Help, double Min, double Max, string Unit = "") : Key<double>(Name, Help)
{
    public override string Expected => $"a number from {Min} to {Max}{(Unit.Length > 0 ? $" ({Unit})" : "")}";

    /// <returns>NaN if it is no number.</returns>
    public static double Parse(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    public override bool TryRead(ConfigNode node, out double value)
    {
        value = Units.Parse(node.Scalar ?? "", Unit);
        return value >= Min && value <= Max;
    }

    public override string Hint(ConfigNode node) => node.Text.Contains(',') ? " Use a point for decimals, and no thousands separator." : "";

    public override JsonObject Schema() =>
        new()
        {
            ["type"] = "number",
            ["minimum"] = Min,
            ["maximum"] = Max,
        };
}

internal sealed record FlagKey(string Name, string Help) : Key<bool>(Name, Help)
{
    public override string Expected => "true or false";

    public override bool TryRead(ConfigNode node, out bool value) => bool.TryParse(node.Scalar, out value);

    public override JsonObject Schema() => new() { ["type"] = "boolean" };
}

internal sealed record ChoiceKey<T>(string Name, string Help) : Key<T>(Name, Help)
    where T : struct, Enum
{
    private static readonly string[] Choices = [.. Enum.GetValues<T>().Select(Words.Kebab)];

    public override string Expected => Words.List(Choices.Select(choice => $"\"{choice}\""), "or");

    public override bool TryRead(ConfigNode node, out T value)
    {
        var index = Array.FindIndex(Choices, choice => choice.Equals(node.Scalar, StringComparison.OrdinalIgnoreCase));
        value = Enum.GetValues<T>()[Math.Max(index, 0)];
        return index >= 0;
    }

    public override JsonObject Schema() => new() { ["enum"] = new JsonArray([.. Choices.Select(choice => (JsonNode)choice)]) };
}

/// <summary>A string with a form of its own.</summary>
internal sealed record TextKey<T>(string Name, string Help, string Form, Func<string, (bool Good, T Value)> Parse) : Key<T>(Name, Help)
{
    /// <summary>For the schema.</summary>
    public string? Pattern { get; init; }

    /// <summary>Offered by editors.</summary>
    public IReadOnlyList<string> Examples { get; init; } = [];

    public override string Expected => Form;

    public override bool TryRead(ConfigNode node, out T value)
    {
        (var good, value) = Parse(node.Scalar ?? "");
        return good && node.Kind is JsonTokenType.String or JsonTokenType.Number;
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
            schema["examples"] = new JsonArray([.. Examples.Select(example => (JsonNode)example)]);
        }

        return schema;
    }
}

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
    public NumberKey AsNumber => Item with { Name = Name, Help = Help };

    public ListKey AsList => new(Name, Help, Item, Least, Most);

    public override JsonObject Schema() => new() { ["anyOf"] = new JsonArray(AsNumber.Schema(), AsList.Schema()) };
}

/// <summary>An object with these keys and no others.</summary>
internal sealed record SectionKey(string Name, string Help, IReadOnlyList<Key> Keys) : Key(Name, Help)
{
    /// <summary>The key that is meant when a string stands in place of the object.</summary>
    public Key? Shorthand { get; init; }

    public override JsonObject Schema()
    {
        var properties = new JsonObject();
        foreach (var key in Keys)
        {
            var schema = key.Schema();
            schema.Insert(0, "description", key.Help);
            properties[key.Name] = schema;
        }

        var section = new JsonObject
        {
            ["type"] = "object",
            ["additionalProperties"] = false,
            ["properties"] = properties,
        };
        if (Keys.Any(key => key.Required))
        {
            section["required"] = new JsonArray([.. Keys.Where(key => key.Required).Select(key => (JsonNode)key.Name)]);
        }

        return section;
    }
}

/// <summary>An object whose keys the user chooses.</summary>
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
