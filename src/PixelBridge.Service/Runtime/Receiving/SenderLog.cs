using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// Logs what senders do: one line for a change however many universes it touches, and no more lines than a person could read.
/// </summary>
internal sealed class SenderLog(EventQueue queue, ILogger logger)
{
    private const double LinesInABurst = 60;
    private const double LinesPerSecond = 0.5;

    private readonly List<ReceiverEvent> _events = [];
    private double _allowance = LinesInABurst;
    private TimeSpan _lastAt;
    private long _leftOut;

    public void Flush(BridgePlan plan, TimeSpan now)
    {
        (_allowance, _lastAt) = (Math.Min(LinesInABurst, _allowance + ((now - _lastAt).TotalSeconds * LinesPerSecond)), now);
        _leftOut += queue.TakeAll(_events);
        if (_events.Count > 0)
        {
            Write(plan);
            _events.Clear();
        }

        if (_leftOut > 0 && _allowance >= 1)
        {
            logger.ChangesLeftOut(_leftOut);
            (_leftOut, _allowance) = (0, _allowance - 1);
        }
    }

    private static string Command(long command) =>
        command switch
        {
            ArtAddress.CancelMerge => "cancel merge",
            ArtAddress.Locate => "locate",
            ArtAddress.IndicatorsNormal or ArtAddress.IndicatorsMute => "end of locate",
            >= ArtAddress.Clear => "clear",
            >= ArtAddress.MergeHtp => "HTP",
            _ => "LTP",
        };

    private static (bool IsWarning, string Text) Describe(ReceiverEvent change, string name, string universes, BridgePlan plan)
    {
        var who = $"{Words.Name(change.Transport)} sender {(name.Length > 0 ? $"\"{name}\" at " : "")}{change.Address}";
        return change.Kind switch
        {
            EventKind.Came => (false, $"{who} is sending {universes} at priority {change.Detail}."),
            EventKind.TimedOut => (false, $"{who} has gone silent on {universes}."),
            EventKind.Ended => (false, $"{who} has ended {universes}."),
            EventKind.TookOver => (false, $"{who} has taken over {universes} at priority {change.Detail}."),
            EventKind.Merging => (false, $"{who} is now merged with another sender on {universes}."),
            EventKind.Displaced => (true, $"{who} was dropped from {universes}, for a sender of higher priority or by \"cancel merge\"."),
            EventKind.Refused => (
                true,
                $"{who} is ignored on {universes}, where there are already {StreamTable.Capacity} senders. "
                    + "Stop one, or raise this one's priority."
            ),
            EventKind.TwoAddresses => (
                true,
                $"{who} and {change.OtherAddress} use the same CID and priority on {universes}, so they count as one sender. "
                    + "That is fine for one console on two networks; if they are two machines, stop one or give it another priority."
            ),
            EventKind.SequenceStuck => (
                true,
                $"{who} does not advance its sequence number on {universes}. "
                    + "Its data is shown anyway, but late packets cannot be told from new ones."
            ),
            EventKind.SyncBegan => (false, $"{who} is synchronising {universes}."),
            EventKind.SyncLost => (false, $"{who} has stopped synchronising {universes}, so data is shown as it comes."),
            EventKind.Commanded => (false, $"{change.Address} sent the Art-Net command \"{Command(change.Detail)}\" for {universes}."),
            EventKind.UnmappedOffset => (
                true,
                $"{who} sends channel {change.Detail + 1}, which no output uses. Mapped: "
                    + $"{Words.List(plan.DdpRanges.Take(8).Select(range => Words.Range(range.Offset + 1, range.End)))}. "
                    + "If these pixels are meant, set \"ddpChannel\" to match."
            ),
            _ => (
                true,
                $"{who} sends {universes}, which no output uses; "
                    + $"the config maps {Words.Universes(plan.Universes.Select(patch => patch.Universe))}. "
                    + "If these pixels are meant, set \"universe\" to match. Many consoles show Art-Net universe 0 as 1."
            ),
        };
    }

    private void Write(BridgePlan plan)
    {
        var changes = _events
            .Where(change => change.Kind != EventKind.SyncAddressNamed)
            .GroupBy(change => (change.Kind, change.Transport, change.Address, change.Detail, Name: change.Name.ToString()));
        foreach (var same in changes)
        {
            if (_allowance < 1)
            {
                _leftOut += same.Count();
                continue;
            }

            _allowance--;
            var (isWarning, text) = Describe(
                same.First(),
                same.Key.Name,
                Words.Universes(same.Select(Universe (change) => change.Universe)),
                plan
            );
            if (isWarning)
            {
                logger.Warning(text);
            }
            else
            {
                logger.News(text);
            }
        }
    }
}
