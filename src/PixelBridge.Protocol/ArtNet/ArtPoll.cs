using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.ArtNet;

/// <summary>A request for the Port-Addresses from <paramref name="Bottom"/> to <paramref name="Top"/>, both included.</summary>
internal readonly record struct ArtPoll(int Bottom, int Top, bool ReplyOnChange)
{
    public static ArtPoll Everything => new(0, ushort.MaxValue, ReplyOnChange: false);

    public bool AsksForEverything => Bottom == Everything.Bottom && Top == Everything.Top;

    public ArtPoll WidenedToCover(ArtPoll other) => this with { Bottom = Math.Min(Bottom, other.Bottom), Top = Math.Max(Top, other.Top) };

    public bool Asks(Universe universe) => universe.Number >= Bottom && universe.Number <= Top;
}
