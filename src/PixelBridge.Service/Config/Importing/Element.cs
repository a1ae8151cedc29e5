using System.Globalization;

namespace PixelBridge.Service.Config.Importing;

/// <summary>An XML element. Attribute names match in any letter case, because xLights has changed the case of some.</summary>
internal sealed record Element(string Name, Dictionary<string, string> Attributes)
{
    public List<Element> Children { get; } = [];

    /// <summary>Trimmed; null if it is absent or empty.</summary>
    public string? this[string attribute] => Attributes.GetValueOrDefault(attribute)?.Trim() is { Length: > 0 } value ? value : null;

    public static Element Empty(string name) => new(name, new(StringComparer.OrdinalIgnoreCase));

    /// <summary>As C's atoi, with which xLights reads numbers: the leading digits, or else 0. What is too large is the largest.</summary>
    public static int Atoi(ReadOnlySpan<char> text)
    {
        text = text.TrimStart();
        var (sign, value) = (text is ['-', ..] ? -1 : 1, 0L);
        foreach (var digit in text is ['-' or '+', .. var rest] ? rest : text)
        {
            if (!char.IsAsciiDigit(digit))
            {
                break;
            }

            value = Math.Min((value * 10) + digit - '0', int.MaxValue);
        }

        return sign * (int)value;
    }

    public int? Whole(string attribute) => this[attribute] is { } text ? Atoi(text) : null;

    /// <summary>Some locales write a decimal comma. NaN if it is no number.</summary>
    public double? Number(string attribute) =>
        this[attribute] is not { } text ? null
        : double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
        : double.NaN;

    public bool Is(string attribute) => this[attribute]?.ToUpperInvariant() is "1" or "TRUE";
}
