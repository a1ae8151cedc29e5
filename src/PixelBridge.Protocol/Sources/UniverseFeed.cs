using System.Runtime.InteropServices;
using PixelBridge.Protocol.Merging;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>An Art-Net or sACN universe. Its streams are merged by priority, and then by HTP or LTP.</summary>
internal sealed class UniverseFeed : Feed
{
    private readonly List<MergeInput> _mergeInputs = [];
    private readonly Action<ReceiverEvent> _report;
    private long _lastChangeStamp;

    /// <param name="earlier">The feeds that the previous config had for this universe. The new feed starts with the newest levels.</param>
    public UniverseFeed(UniversePlan plan, IEnumerable<UniverseFeed> earlier, Action<ReceiverEvent> report)
        : base(Universe.Slots)
    {
        Plan = plan;
        _report = report;
        MergeLock = new MergeLock(this);
        foreach (var feed in earlier.Where(feed => feed.HasLevels).OrderBy(feed => feed.LastHeard))
        {
            Inherit(feed, fromChannel: 0, toChannel: 0, Universe.Slots);
        }
    }

    public UniversePlan Plan { get; private set; }

    public Universe Universe => Plan.Universe;

    public MergeLock MergeLock { get; }

    /// <summary>The mode that an ArtAddress command has set. It lasts until the process ends or the config's own mode changes.</summary>
    public MergeMode? CommandedMode { get; set; }

    public MergeMode Mode => CommandedMode ?? Rules.Merge;

    public bool HasWinner => WinnerBits() != 0;

    public bool IsMerging => int.PopCount(WinnerBits()) > 1;

    public void Configure(int group, int index, UniversePlan plan, SourceRules rules)
    {
        if (rules.Merge != Rules.Merge)
        {
            CommandedMode = null;
        }

        Plan = plan;
        Place(group, index, rules);
    }

    /// <summary>Gives a number that rises with each call. LTP marks the slots that change with it.</summary>
    public long NextChangeStamp()
    {
        _lastChangeStamp++;
        return _lastChangeStamp;
    }

    /// <summary>Obeys ArtAddress's "clear": the universe is dark until its next packet.</summary>
    public void Clear()
    {
        foreach (var stream in Streams)
        {
            Array.Clear(stream.Arriving.Levels);
            Array.Clear(stream.Finished.Levels);
        }

        Array.Clear(Levels);
        AwaitsDelivery = true;
    }

    public override void Report(in ReceiverEvent change) => _report(change with { Universe = Universe });

    protected override bool MergeLevels(SourceStream stream, bool hasFirstPriorities, TimeSpan now)
    {
        var wonBefore = stream.Wins;
        var winnersBefore = WinnerBits();
        _mergeInputs.Clear();
        foreach (var other in Streams)
        {
            other.Finished.Wins = false;
            var isHidden = other.HiddenUntil > now;
            if (other.Source is not null && !isHidden)
            {
                _mergeInputs.Add(other.Finished);
            }
        }

        // Before its first per-address priorities came, the stream showed on slots that it never meant to drive. Those are not held.
        var holdUndriven = Plan.Failsafe == Failsafe.Hold && !hasFirstPriorities;
        Span<byte> merged = stackalloc byte[Universe.Slots];
        Merger.Merge(CollectionsMarshal.AsSpan(_mergeInputs), Mode, Levels.AsSpan(0, Plan.UsedSlots), holdUndriven, merged);
        ReportNewWinners(winnersBefore);
        if (!wonBefore && !stream.Wins)
        {
            return false;
        }

        merged.CopyTo(Levels);
        return true;
    }

    /// <summary>Gives one bit for each stream, which is set if that stream's levels count.</summary>
    private int WinnerBits()
    {
        var bits = 0;
        var streams = Streams;
        for (var index = 0; index < streams.Length; index++)
        {
            if (streams[index].Wins)
            {
                bits |= 1 << index;
            }
        }

        return bits;
    }

    private void ReportNewWinners(int winnersBefore)
    {
        var winners = WinnerBits();
        var newWinners = winners & ~winnersBefore;
        if (HadWinner && newWinners != 0)
        {
            var anOldWinnerStays = (winners & winnersBefore) != 0;
            for (var index = 0; index < Streams.Length; index++)
            {
                if ((newWinners & (1 << index)) != 0)
                {
                    Streams[index].Report(anOldWinnerStays ? EventKind.Merging : EventKind.TookOver);
                }
            }
        }

        if (winners != 0)
        {
            HadWinner = true;
        }
    }
}
