using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Discovery;

/// <summary>An output port of the Art-Net node, which stands for one universe.</summary>
/// <param name="Feeds">The universe has one feed for each group that takes it.</param>
internal sealed record NodePort(UniverseFeed[] Feeds)
{
    /// <summary>All of the universe's feeds have the same sources, so the first can tell the state of the port.</summary>
    public UniverseFeed FirstFeed => Feeds[0];

    public UniversePlan Plan => FirstFeed.Plan;
}
