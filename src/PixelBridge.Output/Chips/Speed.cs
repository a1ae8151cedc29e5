namespace PixelBridge.Output.Chips;

/// <summary>The data rate of a single-wire chip.</summary>
internal enum Speed
{
    /// <summary>The chip takes 800 kbit/s.</summary>
    High,

    /// <summary>The chip takes 400 kbit/s.</summary>
    Low,
}
