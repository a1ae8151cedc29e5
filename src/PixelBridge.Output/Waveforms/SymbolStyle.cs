namespace PixelBridge.Output.Waveforms;

/// <summary>How <see cref="Symbols"/> are packed into SPI bytes.</summary>
internal enum SymbolStyle
{
    /// <summary>Symbols are compact on a bus that is known not to pause between bytes, and byte-aligned on any other.</summary>
    Auto,

    /// <summary>A symbol may straddle two bytes, so the bus must not pause between them.</summary>
    Compact,

    /// <summary>Every byte ends low, so an idle clock between bytes only stretches a low.</summary>
    ByteAligned,
}
