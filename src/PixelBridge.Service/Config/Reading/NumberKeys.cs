using System.Globalization;
using System.Text.Json.Nodes;

namespace PixelBridge.Service.Config.Reading;

/// <summary>A key whose value is a whole number. It may be written in quotes, and in hexadecimal as "0x7FF0".</summary>
internal sealed record WholeKey(string Name, string Help, int Min, int Max) : Key<int>(Name, Help)
{
    private const int HighestNet = 127;
    private const int HighestSubNetOrUniverse = 15;

    /// <summary>Whether the value is a universe, which may also be written as Art-Net's Net:Sub:Uni.</summary>
    public bool IsUniverse { get; init; }

    public override string Expected => Min == Max ? $"{Min}" : $"a whole number from {Min} to {Max}";

    public override bool TryRead(ConfigNode node, out int value)
    {
        if (Parse(node.Scalar) is { } number && number >= Min && number <= Max && double.IsInteger(number) && !HasThousandsPoint(node))
        {
            value = (int)number;
            return true;
        }

        value = default;
        return false;
    }

    public override string Hint(ConfigNode node)
    {
        if (HasThousandsPoint(node) || node.Text.Contains(','))
        {
            return "Write it without a thousands separator.";
        }

        if (IsUniverse && node.Text.Contains(':'))
        {
            return "Art-Net's Net:Sub:Uni runs from 0:0:0 to 127:15:15, and is Net x 256 + Sub x 16 + Uni.";
        }

        return NumberKey.Parse(node.Scalar) is null ? HelpWithDefault : "";
    }

    public override JsonObject Schema() =>
        new()
        {
            ["type"] = "integer",
            ["minimum"] = Min,
            ["maximum"] = Max,
        };

    private static int? ParsePart(string text, int highest) =>
        byte.TryParse(text, CultureInfo.InvariantCulture, out var part) && part <= highest ? part : null;

    /// <summary>In much of Europe 1.000 is a thousand, and reading it as one pixel would be a silent surprise.</summary>
    private static bool HasThousandsPoint(ConfigNode node) => node.Scalar is [not '0', .., '.', '0', '0', '0'];

    private double? Parse(string? text)
    {
        if (text is ['0', 'x' or 'X', .. var hexDigits])
        {
            return uint.TryParse(hexDigits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var number) ? number : null;
        }

        if (IsUniverse && text?.Split(':') is [var netText, var subNetText, var universeText])
        {
            // The sum is null if any of the parts is.
            var net = ParsePart(netText, HighestNet);
            var subNet = ParsePart(subNetText, HighestSubNetOrUniverse);
            var universe = ParsePart(universeText, HighestSubNetOrUniverse);
            return (net * 256) + (subNet * 16) + universe;
        }

        return NumberKey.Parse(text);
    }
}

/// <summary>A key whose value is any number. It may be written in quotes with a unit, as "2 A".</summary>
internal sealed record NumberKey(string Name, string Help, double Min, double Max, string Unit = "") : Key<double>(Name, Help)
{
    public override string Expected => Unit.Length == 0 ? $"a number from {Min} to {Max}" : $"a number from {Min} to {Max} ({Unit})";

    /// <returns>Null if the text is not a plain number.</returns>
    public static double? Parse(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && !double.IsNaN(number) ? number : null;

    public override bool TryRead(ConfigNode node, out double value)
    {
        var number = Units.Parse(node.Scalar ?? "", Unit);
        value = number.GetValueOrDefault();
        return number is not null && value >= Min && value <= Max;
    }

    public override string Hint(ConfigNode node) => node.Text.Contains(',') ? "Use a point for decimals, and no thousands separator." : "";

    public override JsonObject Schema() =>
        new()
        {
            ["type"] = "number",
            ["minimum"] = Min,
            ["maximum"] = Max,
        };
}
