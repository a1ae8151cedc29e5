using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>
/// Gives a sender the same small number on every universe, so that a frame gate can tell "this desk's next frame"
/// from "the other desk's turn" with one bit each. The oldest number is given out again after 63 senders.
/// </summary>
internal sealed class SenderLanes
{
    /// <summary>DDP is never merged, so all its senders share the last lane.</summary>
    public const int Ddp = 63;

    private readonly SenderId?[] _senders = new SenderId?[Ddp];
    private readonly TimeSpan[] _lastHeard = new TimeSpan[Ddp];
    private int _next;

    /// <summary>When part of this sender's frames last came, on any universe.</summary>
    public TimeSpan LastHeard(Source source) => _lastHeard[source.Lane];

    public void Heard(Source source, TimeSpan now) => _lastHeard[source.Lane] = now;

    public int For(SenderId sender)
    {
        sender = sender.Machine;
        for (var known = 0; known < _senders.Length; known++)
        {
            if (_senders[known] == sender)
            {
                return known;
            }
        }

        var lane = _next;
        _senders[lane] = sender;
        _next = (lane + 1) % _senders.Length;
        return lane;
    }
}
