using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Receiving;

/// <summary>
/// Notes who sends DDP and on which channels, so that a message can say "xLights sends from channel 30,001, and the config says 1".
/// </summary>
internal sealed class DdpTraffic(IReceiverSink sink)
{
    private HostAddress _sender;
    private long _start;
    private long _end;
    private TimeSpan? _lastHeard;
    private bool _hasReportedUnmapped;

    public void Note(HostAddress from, DdpRange block, bool isMapped, TimeSpan now)
    {
        if (from == _sender && IsActive(now))
        {
            _start = Math.Min(_start, block.Offset);
            _end = Math.Max(_end, block.End);
        }
        else
        {
            _sender = from;
            _start = block.Offset;
            _end = block.End;
        }

        _lastHeard = now;
        if (!isMapped && !_hasReportedUnmapped)
        {
            _hasReportedUnmapped = true;
            sink.Report(new ReceiverEvent(EventKind.UnmappedOffset, default, Transport.Ddp, from) { DdpOffset = block.Offset });
        }
    }

    /// <summary>After a change of the config, unmapped channels are worth a new log line.</summary>
    public void ReportUnmappedAgain() => _hasReportedUnmapped = false;

    /// <returns>Null while nobody sends DDP.</returns>
    public DdpTrafficSnapshot? Snapshot(TimeSpan now) => IsActive(now) ? new DdpTrafficSnapshot(_sender, _start, _end) : null;

    private bool IsActive(TimeSpan now) => now - _lastHeard < SourceRules.NetworkDataLoss;
}
