namespace PixelBridge.Output.Mapping;

/// <summary>A segment, with its places in the output's row of channels and on the wire. All places count from 0.</summary>
/// <param name="FirstChannel">Where the segment's channels start in the row of channels.</param>
/// <param name="FirstPixel">The place on the wire of its first lit pixel, which comes after its null pixels.</param>
/// <param name="Runs">The parts of feeds that fill its channels.</param>
internal sealed record PlacedSegment(Segment Segment, int FirstChannel, int FirstPixel, ChannelRun[] Runs)
{
    /// <summary>
    /// For each lit pixel, the number of the chip output that drives its first colour. Chip outputs are numbered through the
    /// whole string, so the second chip of a string of TM1812s has the outputs 12 to 23.
    /// </summary>
    public required int[] ChipOutputs { get; init; }

    /// <summary>For each lit pixel, the pixel of the input that it shows once reverse, zigzag and grouping are applied.</summary>
    public int[] InputPixels { get; } = [.. Enumerable.Range(0, Segment.Pixels).Select(pixel => Segment.PlaceOf(pixel) / Segment.Group)];

    public int FirstOutput => ChipOutputs[0];

    /// <summary>
    /// Whether unused chip outputs lie between its pixels, as they do when a chip with 12 outputs has pixels of 5 colours.
    /// </summary>
    public bool HasSpareOutputs => ChipOutputs[^1] - ChipOutputs[0] != (Segment.Pixels - 1) * Segment.Order.Colors;

    public int OutputOf(int pixel) => ChipOutputs[pixel];
}
