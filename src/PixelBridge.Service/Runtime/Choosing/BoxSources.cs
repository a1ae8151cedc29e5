using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>What the sources of all the outputs have in common. A new source that is the same for the whole box belongs here.</summary>
internal sealed class BoxSources(ShowPlayers players)
{
    public BlackoutSource Blackout { get; } = new();

    public ShowPlayers Players => players;
}
