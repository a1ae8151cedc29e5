namespace PixelBridge.Output.Mapping;

/// <summary>A segment's first channel. It is a <see cref="UniverseAddress"/> or a <see cref="DdpAddress"/>.</summary>
/// <param name="Channel">The channel, counted from 1 as consoles count.</param>
internal abstract record StartAddress(int Channel)
{
    /// <summary>The same channel, counted from 0.</summary>
    public int Offset => Channel - 1;
}

/// <summary>A channel of an Art-Net or sACN universe.</summary>
internal sealed record UniverseAddress(int Universe, int Channel) : StartAddress(Channel);

/// <summary>A DDP channel. DDP has no universes, so all its channels are numbered in one sequence.</summary>
internal sealed record DdpAddress(int Channel) : StartAddress(Channel);
