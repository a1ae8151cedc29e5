using System.Globalization;

namespace PixelBridge.Protocol.Packets;

/// <summary>A universe, known by its number on the wire. Art-Net and sACN share these numbers.</summary>
internal readonly record struct Universe(int Number)
{
    public const int Slots = 512;

    /// <summary>A Port-Address has 15 bits.</summary>
    public const int LastArtNet = 32767;

    /// <summary>E1.31 6.2.7 reserves the numbers above this.</summary>
    public const int LastSacn = 63999;

    public bool IsArtNet => Number is >= 0 and <= LastArtNet;

    public bool IsSacn => Number is >= 1 and <= LastSacn;

    public override string ToString() => Number.ToString(CultureInfo.InvariantCulture);
}
