using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>
/// Logs what senders do. A change gets one line however many universes it touches, and the log never gets more lines than a person
/// could read.
/// </summary>
internal sealed class SenderLog(EventQueue queue, ILogger logger)
{
    private const double MostLinesInABurst = 60;
    private const double LinesPerSecond = 0.5;
    private const int MostRangesListed = 8;

    private double _linesAllowed = MostLinesInABurst;
    private TimeSpan _lastFlushedAt;
    private long _changesLeftOut;

    public void Flush(BridgePlan plan, TimeSpan now)
    {
        var linesEarned = (now - _lastFlushedAt).TotalSeconds * LinesPerSecond;
        _linesAllowed = Math.Min(MostLinesInABurst, _linesAllowed + linesEarned);
        _lastFlushedAt = now;

        var changes = queue.TakeAll().Where(change => change.Kind != EventKind.SyncAddressNamed);
        foreach (var sameChange in changes.GroupBy(LineKey.Of))
        {
            if (TryUseLine())
            {
                Write(sameChange.First(), Words.Universes(sameChange.Select(change => change.Universe)), plan);
            }
            else
            {
                _changesLeftOut += sameChange.Count();
            }
        }

        _changesLeftOut += queue.TakeDroppedCount();
        if (_changesLeftOut > 0 && TryUseLine())
        {
            logger.ChangesLeftOut(_changesLeftOut);
            _changesLeftOut = 0;
        }
    }

    private static bool IsWarning(EventKind kind) =>
        kind
            is EventKind.Displaced
                or EventKind.Refused
                or EventKind.SequenceStuck
                or EventKind.ReaddressingIgnored
                or EventKind.Unmapped
                or EventKind.UnmappedOffset;

    private static string Describe(ReceiverEvent change, string universes, BridgePlan plan)
    {
        var sender = DescribeSender(change);
        return change.Kind switch
        {
            EventKind.Came => $"{sender} is sending {universes} at priority {change.Priority}.",
            EventKind.TimedOut => $"{sender} has gone silent on {universes}.",
            EventKind.Ended => $"{sender} has ended {universes}.",
            EventKind.TookOver => $"{sender} has taken over {universes} at priority {change.Priority}.",
            EventKind.Merging => $"{sender} is now merged with another sender on {universes}.",
            EventKind.Displaced => $"{sender} was dropped from {universes}, for a sender of higher priority or by \"cancel merge\".",
            EventKind.Refused => $"{sender} is ignored on {universes}, where there are already {StreamTable.Capacity} senders. "
                + "Stop one, or raise this one's priority.",
            EventKind.TwoAddresses => $"{sender} and {change.OtherAddress} send the same packets under one CID on {universes}, "
                + "as a console on two networks does. They count as one sender for as long as they agree.",
            EventKind.SequenceStuck => $"{sender} does not advance its sequence number on {universes}. "
                + "Its data is shown anyway, but late packets cannot be told from new ones.",
            EventKind.SyncBegan => $"{sender} is synchronising {universes}.",
            EventKind.SyncLost => $"{sender} has stopped synchronising {universes}, so data is shown as it comes.",
            EventKind.Commanded => $"{change.Address} sent the Art-Net command \"{CommandName(change.Command)}\" for {universes}.",
            EventKind.ReaddressingIgnored => $"{change.Address} tried to change {universes} to universe {change.RequestedUniverse} "
                + "by ArtAddress. That was ignored, because only the config sets universes. "
                + "Change \"universe\" on the page or in the config file instead.",
            EventKind.UnmappedOffset => $"{sender} sends channel {change.DdpOffset + 1}, which no output uses. "
                + $"Mapped: {MappedDdpChannels(plan)}. If these pixels are meant, set \"ddpChannel\" to match.",
            EventKind.Unmapped => $"{sender} sends {universes}, which no output uses; "
                + $"the config maps {Words.Universes(plan.Universes.Select(mapped => mapped.Universe))}. "
                + "If these pixels are meant, set \"universe\" to match. Many consoles show Art-Net universe 0 as 1.",
            _ => throw new ArgumentOutOfRangeException(nameof(change), change.Kind, "This kind of event has no log line."),
        };
    }

    private static string DescribeSender(ReceiverEvent change)
    {
        var name = change.Name.ToString();
        var protocol = Words.Name(change.Transport);
        return name.Length > 0 ? $"{protocol} sender \"{name}\" at {change.Address}" : $"{protocol} sender {change.Address}";
    }

    private static string MappedDdpChannels(BridgePlan plan) =>
        Words.List(plan.DdpRanges.Take(MostRangesListed).Select(range => Words.Range(range.Offset + 1, range.End)));

    /// <summary>The last three commands are ranges, because their low bits hold a port's number.</summary>
    private static string CommandName(byte command) =>
        command switch
        {
            ArtAddress.CancelMerge => "cancel merge",
            ArtAddress.Locate => "locate",
            ArtAddress.IndicatorsNormal or ArtAddress.IndicatorsMute => "end of locate",
            >= ArtAddress.Clear => "clear",
            >= ArtAddress.MergeHtp => "HTP",
            _ => "LTP",
        };

    private bool TryUseLine()
    {
        if (_linesAllowed < 1)
        {
            return false;
        }

        _linesAllowed--;
        return true;
    }

    private void Write(ReceiverEvent change, string universes, BridgePlan plan)
    {
        var text = Describe(change, universes, plan);
        if (IsWarning(change.Kind))
        {
            logger.Warning(text);
        }
        else
        {
            logger.News(text);
        }
    }

    /// <summary>Events that agree in all of this share one line, which lists their universes.</summary>
    private sealed record LineKey(EventKind Kind, string Sender, byte Priority, byte Command, Universe RequestedUniverse, long DdpOffset)
    {
        public static LineKey Of(ReceiverEvent change) =>
            new(change.Kind, DescribeSender(change), change.Priority, change.Command, change.RequestedUniverse, change.DdpOffset);
    }
}
