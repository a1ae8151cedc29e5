namespace PixelBridge.Output.Pins;

/// <summary>
/// A part of a frame during which the same lanes are sending. With strings of 30 and 90 bytes, for example, the first section has both
/// lanes for 30 bytes, and the second has only the longer one for 60. A section is one mask word, followed by a word for each bit.
/// </summary>
/// <param name="FirstByte">How many bytes of the strings are sent before the section.</param>
/// <param name="LaneMask">A bit for each lane that is sending.</param>
/// <param name="MaskWord">The index of the section's mask word in a frame.</param>
internal readonly record struct FrameSection(int FirstByte, int Bytes, uint LaneMask, int MaskWord)
{
    public int FirstBit => 8 * FirstByte;

    public int Bits => 8 * Bytes;

    public int FirstDataWord => MaskWord + 1;

    public bool Sends(Lane lane) => (LaneMask & lane.Mask) != 0;
}
