using PixelBridge.Output.Chips;

namespace PixelBridge.Output.Mapping;

/// <summary>A stretch of pixels with one address, one input format and one colour order.</summary>
internal sealed record Segment(int Pixels, StartAddress Start, InputFormat Input, ColorOrder Order)
{
    public string? Name { get; init; }

    /// <summary>
    /// How many channels of each universe are used, even if that splits a pixel between two universes. If the config gives no number,
    /// a pixel that would not fit whole starts the next universe.
    /// </summary>
    public int? ChannelsPerUniverse { get; init; }

    /// <summary>The segment's first channel in another program's show, counted from 1, if the config gives one.</summary>
    public int? ShowChannel { get; init; }

    /// <summary>How many dark pixels come before the segment on the wire. They take no channels.</summary>
    public int NullPixels { get; init; }

    public bool Reverse { get; init; }

    /// <summary>The number of pixels in a row, if every second row runs backwards. It is 0 for a segment without rows.</summary>
    public int Zigzag { get; init; }

    /// <summary>How many neighbouring pixels show the same pixel of the input.</summary>
    public int Group { get; init; } = 1;

    public int InputPixels => (Pixels + Group - 1) / Group;

    public int Channels => InputPixels * Input.Channels();

    /// <summary>Whether the n-th lit pixel simply shows the n-th pixel of the input.</summary>
    public bool IsStraight => !Reverse && Zigzag <= 1 && Group == 1;

    /// <summary>
    /// A lit pixel's place in the picture, after reverse and zigzag but before grouping. A short last row is flipped within its own
    /// length, so five pixels in rows of three have the places 0, 1, 2, 4 and 3.
    /// </summary>
    public int PlaceOf(int litPixel)
    {
        var index = Reverse ? Pixels - 1 - litPixel : litPixel;
        var isInBackwardRow = Zigzag > 0 && index / Zigzag % 2 == 1;
        if (!isInBackwardRow)
        {
            return index;
        }

        var column = index % Zigzag;
        var rowStart = index - column;
        var lastInRow = Math.Min(rowStart + Zigzag, Pixels) - 1;
        return lastInRow - column;
    }
}
