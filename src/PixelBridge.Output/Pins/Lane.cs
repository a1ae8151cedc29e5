using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;

namespace PixelBridge.Output.Pins;

/// <summary>One of the strings that are sent side by side in a transfer, each on its own pin.</summary>
/// <param name="Preamble">The bytes that the string is sent before its pixels.</param>
internal sealed record Lane(int Gpio, PulseTiming Timing, byte[] Preamble, int PixelBytes, bool Invert = false)
{
    /// <summary>How many bytes the other lanes send before this one sends its first.</summary>
    public int Start { get; init; }

    public int End => Start + Bytes;

    /// <summary>The number of the lane's bit in a word of the frame.</summary>
    public int Index => Gpio - GpioPin.First;

    public uint Mask => 1u << Index;

    public int Bytes => Preamble.Length + PixelBytes;

    public static uint MaskOf(IEnumerable<Lane> lanes) => lanes.Aggregate(0u, (mask, lane) => mask | lane.Mask);

    /// <summary>Fills the target with part of what the string is sent, which is the preamble followed by these pixels.</summary>
    /// <param name="from">The first byte to copy, counted from the start of the preamble.</param>
    public void Copy(ReadOnlySpan<byte> pixels, int from, Span<byte> target)
    {
        if (from >= Preamble.Length)
        {
            pixels.Slice(from - Preamble.Length, target.Length).CopyTo(target);
            return;
        }

        var preambleBytes = Math.Min(Preamble.Length - from, target.Length);
        Preamble.AsSpan(from, preambleBytes).CopyTo(target);
        pixels[..(target.Length - preambleBytes)].CopyTo(target[preambleBytes..]);
    }
}
