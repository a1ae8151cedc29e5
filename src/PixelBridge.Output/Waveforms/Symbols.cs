namespace PixelBridge.Output.Waveforms;

/// <summary>
/// An SPI clock and two bit patterns, called symbols, that stand for a single-wire chip's 0 and 1. Each symbol is high first and then
/// low. A length of 3 with highs of 1 and 2, for example, sends a 0 as 100 and a 1 as 110.
/// </summary>
/// <param name="RequestHz">The SPI clock to ask the driver for.</param>
/// <param name="BitNs">How long one SPI bit really lasts, after the driver has rounded its divider.</param>
/// <param name="Length">The number of SPI bits in a symbol.</param>
/// <param name="ZeroHigh">How many of them are high for a 0.</param>
/// <param name="OneHigh">How many of them are high for a 1.</param>
internal readonly record struct Symbols(int RequestHz, double BitNs, int Length, int ZeroHigh, int OneHigh)
{
    public double T0H => ZeroHigh * BitNs;

    public double T1H => OneHigh * BitNs;

    public double T0L => PeriodNs - T0H;

    public double T1L => PeriodNs - T1H;

    public double PeriodNs => Length * BitNs;

    public bool IsByteAligned => 8 % Length == 0;

    /// <summary>One of the two symbols in binary digits, such as "110".</summary>
    public string Pattern(bool one) => new string('1', one ? OneHigh : ZeroHigh).PadRight(Length, '0');
}
