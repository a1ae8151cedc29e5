using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PixelBridge.Output.Chips;

namespace PixelBridge.Output.Colors;

/// <summary>Puts 8-bit pixels from the console's order, which is R, G, B, W, C, into their order on the wire.</summary>
internal sealed class ColorShuffle
{
    private const int VectorBytes = 16;

    /// <summary>For each position on the wire, which of the pixel's channels goes there.</summary>
    private readonly int[] _channelAt;

    /// <summary>The same for a whole vector: for each byte of the result, the byte of the input that it takes.</summary>
    private readonly Vector128<byte> _sourceLanes;

    public ColorShuffle(ColorOrder order)
    {
        _channelAt = order.Colors == 1 ? [0] : [.. order.InWireOrder()];

        // Five RGB pixels leave the sixteenth lane over. That lane may take any byte, because the next vector overwrites it.
        var sourceLanes = new byte[VectorBytes];
        for (var lane = 0; lane < VectorBytes; lane++)
        {
            var position = lane % order.Colors;
            var pixelStart = lane - position;
            sourceLanes[lane] = (byte)Math.Min(VectorBytes - 1, pixelStart + _channelAt[position]);
        }

        _sourceLanes = Vector128.Create(sourceLanes);
    }

    public void Apply(ReadOnlySpan<byte> input, Span<byte> output)
    {
        // This slice is the bounds check for the unchecked stores below.
        ref var target = ref MemoryMarshal.GetReference(output[..input.Length]);
        ref var source = ref MemoryMarshal.GetReference(input);
        var sourceLanes = _sourceLanes;
        var bytesOfWholePixels = VectorBytes - (VectorBytes % _channelAt.Length);
        var done = 0;
        while (done + VectorBytes <= input.Length)
        {
            var pixels = Vector128.LoadUnsafe(ref source, (nuint)done);
            Vector128.ShuffleNative(pixels, sourceLanes).StoreUnsafe(ref target, (nuint)done);
            done += bytesOfWholePixels;
        }

        ApplyPlain(input[done..], output[done..]);
    }

    /// <summary>Does what <see cref="Apply"/> does, one byte at a time. The tests compare the two.</summary>
    public void ApplyPlain(ReadOnlySpan<byte> input, Span<byte> output)
    {
        for (var pixelStart = 0; pixelStart < input.Length; pixelStart += _channelAt.Length)
        {
            for (var position = 0; position < _channelAt.Length; position++)
            {
                output[pixelStart + position] = input[pixelStart + _channelAt[position]];
            }
        }
    }

    /// <summary>Does what <see cref="Apply"/> does, for a segment whose pixels are reversed, zigzagged or grouped.</summary>
    /// <param name="inputPixels">For each pixel of the output, the pixel of the input that it shows.</param>
    public void Gather(ReadOnlySpan<byte> input, ReadOnlySpan<int> inputPixels, Span<byte> output)
    {
        var colors = _channelAt.Length;
        for (var position = 0; position < colors; position++)
        {
            var channel = _channelAt[position];
            for (var pixel = 0; pixel < inputPixels.Length; pixel++)
            {
                output[(pixel * colors) + position] = input[(inputPixels[pixel] * colors) + channel];
            }
        }
    }
}
