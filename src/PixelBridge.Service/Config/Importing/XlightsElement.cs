using System.Globalization;

namespace PixelBridge.Service.Config.Importing;

/// <summary>An XML element of a show's file. Attribute names match in any letter case, because xLights has changed some.</summary>
internal sealed class XlightsElement(string name)
{
    public string Name => name;

    public Dictionary<string, string> Attributes { get; } = new(StringComparer.OrdinalIgnoreCase);

    public List<XlightsElement> Children { get; } = [];

    /// <summary>An attribute's value with no space around it, or null if it is absent or empty.</summary>
    public string? this[string attribute]
    {
        get
        {
            var value = Attributes.GetValueOrDefault(attribute)?.Trim();
            return string.IsNullOrEmpty(value) ? null : value;
        }
    }

    /// <summary>
    /// Reads a number as xLights does, with C's atoi: "12px" is 12, and "px" is 0. A number that is too large becomes the largest int.
    /// </summary>
    public static int ParseLeadingInteger(ReadOnlySpan<char> text)
    {
        text = text.TrimStart();
        var isNegative = text.StartsWith('-');
        if (isNegative || text.StartsWith('+'))
        {
            text = text[1..];
        }

        var value = 0L;
        foreach (var digit in text)
        {
            if (!char.IsAsciiDigit(digit))
            {
                break;
            }

            value = Math.Min((value * 10) + (digit - '0'), int.MaxValue);
        }

        return (int)(isNegative ? -value : value);
    }

    public int? WholeNumber(string attribute) => this[attribute] is { } text ? ParseLeadingInteger(text) : null;

    /// <summary>Reads a number with a decimal point, or with the decimal comma that some locales write.</summary>
    /// <returns>Null if the attribute is absent, and NaN if it is not a number.</returns>
    public double? Number(string attribute)
    {
        if (this[attribute] is not { } text)
        {
            return null;
        }

        return double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : double.NaN;
    }

    public bool IsTrue(string attribute) => this[attribute]?.ToUpperInvariant() is "1" or "TRUE";
}
