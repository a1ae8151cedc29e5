using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>
/// Gives a sender the same small number on every universe, so that a frame gate can tell "this desk's next frame"
/// from "the other desk's turn" with one bit each. After 63 senders, the number that has been silent longest is given out again.
/// </summary>
internal sealed class SenderLanes
{
    /// <summary>DDP is never merged, so all its senders share the last lane.</summary>
    public const int Ddp = 63;

    private readonly (SenderId? Sender, TimeSpan LastHeard)[] _lanes = new (SenderId?, TimeSpan)[Ddp];

    public int For(SenderId sender, TimeSpan now)
    {
        var lane = 0;
        for (var other = 0; other < _lanes.Length; other++)
        {
            // Lanes fill up from 0, so an empty one ends the search.
            if (_lanes[other].Sender is not { } known || known == sender.Machine)
            {
                lane = other;
                break;
            }

            lane = _lanes[other].LastHeard < _lanes[lane].LastHeard ? other : lane;
        }

        _lanes[lane] = (sender.Machine, now);
        return lane;
    }

    public void Heard(Source source, TimeSpan now) => _lanes[source.Lane].LastHeard = now;

    /// <summary>When the last frame that it sent here ended: one time for all the universes of that frame.</summary>
    public TimeSpan EndOfLastFrame(Source source, SourceRules rules) =>
        _lanes[source.Lane].LastHeard is var anywhere && anywhere - source.LastHeard <= rules.LongestFrame(source.Id.Transport)
            ? anywhere
            : source.LastHeard;
}
