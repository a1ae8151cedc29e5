using PixelBridge.Output.Chips;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Output.Emulation;

/// <summary>
/// Emulates single-wire chips, and measures every pulse against the datasheet. Each chip keeps the first bits that reach it and passes
/// the rest on. A reset latches the chips that got all their bits. The emulator is stricter than real chips, because one bad pulse
/// makes it refuse the whole frame.
/// </summary>
/// <param name="bitNs">How long one SPI bit lasts.</param>
/// <param name="gaps">Whether the bus leaves the line low for one idle clock after each byte.</param>
/// <param name="inverted">Whether the bus sends the inverse of the signal that the timing describes.</param>
internal sealed class SingleWireChain(SingleWireChip chip, PulseTiming timing, int chips, double bitNs, bool gaps, bool inverted)
    : EmulatedChain(chips * chip.BytesPerChip)
{
    private readonly int _preambleBytes = chip.PreambleFor(null).Length;

    /// <summary>The preamble and the chips' bytes, as they have been shifted in since the last reset.</summary>
    private readonly byte[] _received = new byte[chip.PreambleFor(null).Length + (chips * chip.BytesPerChip)];

    public override string? Receive(ReadOnlySpan<byte> transfer)
    {
        var hasSeenReset = false;
        var bitsSinceReset = 0;
        var lastHighNs = 0.0;
        var lastBitWasOne = false;
        var runs = new LineRuns(transfer, gaps);
        while (runs.MoveNext())
        {
            var ns = runs.Current.Ticks * bitNs;
            var isHigh = runs.Current.High != inverted;
            var isReset = !isHigh && ns >= timing.ResetUs * 1000;
            if (isReset)
            {
                if (bitsSinceReset > 0 && Latch(bitsSinceReset) is { } refusal)
                {
                    return refusal;
                }

                hasSeenReset = true;
                bitsSinceReset = 0;
            }
            else if (!hasSeenReset)
            {
                return $"The frame does not begin with the {timing.ResetUs} µs reset.";
            }
            else if (runs.IsLast)
            {
                return $"The frame does not end with the {timing.ResetUs} µs reset.";
            }
            else if (isHigh)
            {
                lastHighNs = ns;
                lastBitWasOne = timing.T1H.Contains(ns);
                if (!lastBitWasOne && !timing.T0H.Contains(ns))
                {
                    return $"Bit {bitsSinceReset} is high for {ns:0} ns, which is neither a 0 ({timing.T0H} ns) nor a 1 ({timing.T1H} ns).";
                }

                ShiftIn(bitsSinceReset, lastBitWasOne);
                bitsSinceReset++;
            }
            else if (CheckLow(bitsSinceReset - 1, lastBitWasOne, lastHighNs, ns) is { } refusal)
            {
                return refusal;
            }
        }

        return null;
    }

    /// <returns>What is wrong with the low that ends a bit, or null if nothing is.</returns>
    private string? CheckLow(int bit, bool isOne, double highNs, double lowNs)
    {
        if (lowNs >= timing.LongestPauseNs)
        {
            return $"The line pauses for {lowNs / 1000:0.0} µs after bit {bit}, which a chip may take as a reset.";
        }

        var window = isOne ? timing.T1L : timing.T0L;
        if (!window.Contains(lowNs))
        {
            return $"Bit {bit} is low for {lowNs:0} ns, outside {window} ns.";
        }

        var periodNs = highNs + lowNs;
        if (Window.RoundNs(periodNs) < timing.ShortestBitNs)
        {
            return $"Bit {bit} lasts {periodNs:0} ns, under {timing.ShortestBitNs} ns.";
        }

        return null;
    }

    private void ShiftIn(int bit, bool isOne)
    {
        // Bits that no chip needs leave through the last chip's output pin.
        var index = bit / 8;
        if (index < _received.Length)
        {
            _received[index] = (byte)((_received[index] << 1) | (isOne ? 1 : 0));
        }
    }

    /// <returns>Why the chips cannot show what they have received, or null if they now show it.</returns>
    private string? Latch(int bits)
    {
        var bytes = bits / 8;
        if (bytes < _preambleBytes || !PreambleEndsWithItsComplement())
        {
            return "The frame does not begin with the chip's settings and their complement.";
        }

        var bytesPerChip = chip.BytesPerChip;
        var completeChips = Math.Min(chips, (bytes - _preambleBytes) / bytesPerChip);
        var pixels = _received.AsSpan(_preambleBytes, completeChips * bytesPerChip);
        for (var index = 0; index < completeChips; index++)
        {
            var firstByte = pixels[index * bytesPerChip];
            if (firstByte > chip.FirstByteCap)
            {
                return $"Chip {index + 1} begins with {firstByte}, which it reads as a command.";
            }
        }

        pixels.CopyTo(Latched);
        return null;
    }

    private bool PreambleEndsWithItsComplement()
    {
        var half = _preambleBytes / 2;
        for (var index = 0; index < half; index++)
        {
            if (_received[index] != (byte)~_received[half + index])
            {
                return false;
            }
        }

        return true;
    }
}
