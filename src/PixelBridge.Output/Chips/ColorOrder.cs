namespace PixelBridge.Output.Chips;

/// <summary>The order of a pixel's colours on the wire, such as GRB. A colour's number is its place in <see cref="Letters"/>.</summary>
internal readonly record struct ColorOrder
{
    public const string Letters = "RGBWC";

    public const int Red = 0;
    public const int Green = 1;
    public const int Blue = 2;
    public const int White = 3;
    public const int SecondWhite = 4;

    // The two tables below are each packed into an int, so that loops over pixels can keep them in registers.
    private const int BitsPerEntry = 3;
    private const int EntryMask = (1 << BitsPerEntry) - 1;

    private readonly string _text;
    private readonly int _colorByPosition;
    private readonly int _positionByColor;

    private ColorOrder(string text)
    {
        _text = text;
        for (var position = 0; position < text.Length; position++)
        {
            var color = Letters.IndexOf(text[position]);
            _colorByPosition |= color << (BitsPerEntry * position);
            _positionByColor |= position << (BitsPerEntry * color);
        }
    }

    /// <summary>How many colours a pixel has.</summary>
    public int Colors => _text.Length;

    /// <summary>The colour that is sent at this position.</summary>
    public int this[int position] => (_colorByPosition >> (BitsPerEntry * position)) & EntryMask;

    /// <summary>The letters of a pixel with this many colours, in the order in which a console sends them.</summary>
    public static string LettersOf(int colors) => colors == 1 ? "W" : Letters[..colors];

    public static ColorOrder Of(string text) => Parse(text) ?? throw new ArgumentException($"{text} is no colour order.", nameof(text));

    /// <returns>The order, or null unless the text has the letters of W, RGB, RGBW or RGBWC, once each.</returns>
    public static ColorOrder? Parse(string text)
    {
        var upper = text.Trim().ToUpperInvariant();
        if (upper.Length is not (1 or 3 or 4 or 5))
        {
            return null;
        }

        return LettersOf(upper.Length).All(upper.Contains) ? new ColorOrder(upper) : null;
    }

    /// <summary>The position at which a colour is sent. The pixel must have that colour.</summary>
    public uint PositionOf(int color) => (uint)(_positionByColor >> (BitsPerEntry * color)) & EntryMask;

    /// <summary>The pixel's colours, from the first that is sent to the last.</summary>
    public IEnumerable<int> InWireOrder() => _text.Select(letter => Letters.IndexOf(letter));

    public override string ToString() => _text;
}
