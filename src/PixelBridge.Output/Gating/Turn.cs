namespace PixelBridge.Output.Gating;

/// <summary>Whose packet a gate is given.</summary>
/// <param name="Lane">The sender's number, from 0 to 63: the same on every universe.</param>
/// <param name="Senders">A bit for the lane of each sender on this universe. This one's may be left out.</param>
internal readonly record struct Turn(int Lane, ulong Senders = 0)
{
    /// <summary>As many as a mask has bits.</summary>
    public const int Lanes = 64;

    public ulong Bit => 1UL << Lane;
}
