namespace PixelBridge.Output.Waveforms;

/// <summary>
/// Turns each data byte into eight <see cref="Symbols"/>, one for each bit. They fill as many SPI bytes as a symbol has bits.
/// With the symbols 100 and 110, for example, the byte 0x80 becomes 110 100 100 100 100 100 100 100, which is D2 49 24.
/// </summary>
internal sealed class SymbolEncoder
{
    private readonly int _symbolBits;

    /// <summary>The symbol of a 0 and the symbol of a 1, in that order.</summary>
    private readonly ulong[] _symbolOfBit;

    private readonly VectorEncoder _vectorEncoder;

    public SymbolEncoder(Symbols symbols, bool invert)
    {
        _symbolBits = symbols.Length;
        var inversion = invert ? (1UL << _symbolBits) - 1 : 0;
        var zero = Convert.ToUInt64(symbols.Pattern(one: false), fromBase: 2);
        var one = Convert.ToUInt64(symbols.Pattern(one: true), fromBase: 2);
        _symbolOfBit = [zero ^ inversion, one ^ inversion];
        _vectorEncoder = new VectorEncoder(EncodeOneByte);
    }

    public void Encode(ReadOnlySpan<byte> data, Span<byte> spi)
    {
        if (data.Length < VectorEncoder.Block)
        {
            EncodePlain(data, spi);
            return;
        }

        _vectorEncoder.Encode(data, spi);

        // That encoded only whole blocks. The bytes that are left are encoded as one more block, which overlaps the one before it.
        var lastBlockStart = data.Length - VectorEncoder.Block;
        _vectorEncoder.Encode(data[lastBlockStart..], spi[(lastBlockStart * _symbolBits)..]);
    }

    /// <summary>Does what <see cref="Encode"/> does, one bit at a time. The tests compare the two.</summary>
    public void EncodePlain(ReadOnlySpan<byte> data, Span<byte> spi)
    {
        var written = 0;
        foreach (var value in data)
        {
            var symbols = 0UL;
            for (var bit = 7; bit >= 0; bit--)
            {
                symbols = (symbols << _symbolBits) | _symbolOfBit[(value >> bit) & 1];
            }

            for (var spiByte = _symbolBits - 1; spiByte >= 0; spiByte--)
            {
                spi[written] = (byte)(symbols >> (8 * spiByte));
                written++;
            }
        }
    }

    private byte[] EncodeOneByte(byte value)
    {
        var spi = new byte[_symbolBits];
        EncodePlain([value], spi);
        return spi;
    }
}
