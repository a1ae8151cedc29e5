using System.Globalization;

namespace PixelBridge.Service.Config.Reading;

/// <summary>Reads numbers that have their unit written after them, such as "2 A" for a key in milliamps.</summary>
internal static class Units
{
    /// <summary>No key takes a number this large, and multiplying a much larger one would overflow a decimal.</summary>
    private const decimal TooLarge = 1e15m;

    private static readonly Conversion[] Conversions =
    [
        new("mA", 1, ["mA", "milliamps"]),
        new("mA", 1000, ["A", "amp", "amps"]),
        new("seconds", 1, ["s", "sec", "second", "seconds"]),
        new("seconds", 0.001m, ["ms"]),
        new("seconds", 60, ["min", "minute", "minutes"]),
        new("fps", 1, ["fps", "Hz"]),
    ];

    /// <returns>The number in the key's unit. Null if the text is not a number, or if its unit measures something else.</returns>
    public static double? Parse(string text, string keyUnit)
    {
        var digits = string.Concat(text.TakeWhile(character => !StartsUnit(character)));
        var writtenUnit = text[digits.Length..].Trim();
        var isPercent = keyUnit == "%" && writtenUnit.All(character => character == '%');
        if (writtenUnit.Length == 0 || isPercent)
        {
            return NumberKey.Parse(digits);
        }

        var conversion = Array.Find(Conversions, each => each.KeyUnit == keyUnit && each.IsWrittenAs(writtenUnit));
        if (conversion is null || !decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            return null;
        }

        // The product is worked out in decimal, so that "1.1 A" is exactly 1100.
        return Math.Abs(number) < TooLarge ? (double)(number * conversion.Factor) : null;
    }

    /// <summary>An e is taken as part of the number, as in 1e3.</summary>
    private static bool StartsUnit(char character) => character == '%' || (char.IsLetter(character) && character is not ('e' or 'E'));

    /// <param name="Factor">How many of the key's unit make one of the unit that is written.</param>
    private sealed record Conversion(string KeyUnit, decimal Factor, string[] Spellings)
    {
        public bool IsWrittenAs(string unit) => Spellings.Contains(unit, StringComparer.OrdinalIgnoreCase);
    }
}
