namespace PixelBridge.Output.Gating;

/// <summary>Whose packet a gate is given.</summary>
/// <param name="Lane">The sender's number, from 0 to 63: the same on every universe.</param>
/// <param name="Others">A bit for the lane of each other sender on this universe.</param>
internal readonly record struct Turn(int Lane, ulong Others = 0)
{
    /// <summary>As many as a mask has bits.</summary>
    public const int Lanes = 64;

    public ulong Bit => 1UL << Lane;
}
