namespace PixelBridge.Output.Boards;

/// <summary>The properties of an SPI bus that decide which waveforms it can send.</summary>
/// <param name="ClocksHz">The source clocks that it may have. A plan must work with all of them, and reports show the first.</param>
internal sealed record SpiBus(IReadOnlyList<int> ClocksHz)
{
    /// <summary>The bus that the virtual device emulates. It is like bus 0 of a Pi 4, but takes transfers of any length.</summary>
    public static SpiBus Virtual { get; } = new([500_000_000]) { Gapless = true, HasDma = true };

    /// <summary>Whether the bus is known to leave no idle clock between bytes.</summary>
    public bool Gapless { get; init; }

    /// <summary>Whether the bus has DMA, or null if that is not known.</summary>
    public bool? HasDma { get; init; }

    /// <summary>The most bytes that it can send without a pause.</summary>
    public int LongestTransfer { get; init; } = int.MaxValue;

    /// <summary>
    /// How long one SPI bit really lasts. Every Pi's controller rounds its divider up to an even number, so the clock is never faster
    /// than the request.
    /// </summary>
    public static double BitNs(int sourceHz, int requestHz)
    {
        var divider = ((long)sourceHz + requestHz - 1) / requestHz;
        var evenDivider = divider + (divider % 2);
        return evenDivider * 1e9 / sourceHz;
    }
}
