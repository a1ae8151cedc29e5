using PixelBridge.Protocol.MultiSync;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Shows.MultiSync;

/// <summary>
/// Decides whose packets are obeyed when there are several masters. The box keeps to one master while that master's show is running
/// and it has been heard in the last 5 s. Otherwise any master may start a show, with one exception: a rival that was already playing
/// beside the last show must wait for 5 s after it, or it would take the box over in the gap between two songs.
/// </summary>
internal sealed class MasterChooser
{
    /// <summary>A master loses its hold after this much silence, and a rival is forgotten after the same time.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(5);

    private HostAddress? _onlyMaster;
    private bool _onlyMasterWasHeard;
    private TimeSpan _masterHoldsUntil = TimeSpan.MinValue;
    private TimeSpan _rivalPlaysUntil = TimeSpan.MinValue;

    /// <summary>The master that is being followed, or that was followed last.</summary>
    public HostAddress? Master { get; private set; }

    public MultiSyncRival? Rival { get; private set; }

    /// <summary>When <see cref="Advance"/> will forget the rival, unless the rival is heard again.</summary>
    public TimeSpan NextDeadline { get; private set; } = TimeSpan.MaxValue;

    /// <param name="onlyMaster">The config's "multiSyncFrom". When it is null, any master may be followed.</param>
    public void Restrict(HostAddress? onlyMaster)
    {
        if (onlyMaster == _onlyMaster)
        {
            return;
        }

        _onlyMaster = onlyMaster;
        _onlyMasterWasHeard = Master == onlyMaster;
        ForgetRival();
        if (onlyMaster is not null && Master != onlyMaster)
        {
            Master = null;
            _masterHoldsUntil = TimeSpan.MinValue;
        }
    }

    /// <param name="kind">A position, a stop or a blank.</param>
    /// <param name="showIsRunning">Whether the master has started a show and not stopped it, even if this box lacks the file.</param>
    /// <returns>Whether the packet is to be obeyed.</returns>
    public bool Accept(HostAddress sender, MultiSyncKind kind, bool showIsRunning, TimeSpan now)
    {
        var isPosition = kind == MultiSyncKind.Position;
        if (_onlyMaster is { } onlyMaster && sender != onlyMaster)
        {
            NoteExcluded(sender, onlyMaster, now);
            return false;
        }

        if (sender != Master && MasterHolds(isPosition, showIsRunning, now))
        {
            NoteRival(sender, isPosition, now);
            return false;
        }

        if (isPosition && sender != Master)
        {
            Master = sender;
            _onlyMasterWasHeard = sender == _onlyMaster;
            ForgetRival();
        }

        // A master with no show gains no time by sending blanks or stops.
        if (sender == Master && (isPosition || showIsRunning))
        {
            _masterHoldsUntil = now + LongestSilence;
        }

        return true;
    }

    public void Advance(TimeSpan now)
    {
        if (now >= NextDeadline)
        {
            ForgetRival();
        }
    }

    /// <summary>Whether the master keeps another master's packet out.</summary>
    private bool MasterHolds(bool isPosition, bool showIsRunning, TimeSpan now)
    {
        if (now >= _masterHoldsUntil)
        {
            return false;
        }

        // Between two songs a newcomer may start a show, but it may not blank the picture that the master has left.
        var isNewcomersShow = isPosition && now >= _rivalPlaysUntil;
        return showIsRunning || !isNewcomersShow;
    }

    private void NoteRival(HostAddress sender, bool isPosition, TimeSpan now)
    {
        if (isPosition)
        {
            _rivalPlaysUntil = now + LongestSilence;
        }

        Rival ??= new MultiSyncRival(
            sender,
            $"There are two MultiSync masters. The one at {Master} is followed, and the one at {sender} is ignored. "
                + "Stop one of them, or set \"multiSyncFrom\" in \"shows\" to the address of the right one."
        );
        KeepNaming(sender, now);
    }

    /// <summary>The user has chosen a master, so the others are worth a word only while that choice may be a typing mistake.</summary>
    private void NoteExcluded(HostAddress sender, HostAddress onlyMaster, TimeSpan now)
    {
        if (_onlyMasterWasHeard)
        {
            return;
        }

        Rival ??= new MultiSyncRival(
            sender,
            $"The MultiSync master at {sender} is ignored, because \"multiSyncFrom\" is {onlyMaster}, which has not played a show yet. "
                + "If that address is wrong, change it in \"shows\"."
        );
        KeepNaming(sender, now);
    }

    /// <summary>Of several rivals the first stays named until it is silent, so that the finding does not change at every packet.</summary>
    private void KeepNaming(HostAddress sender, TimeSpan now)
    {
        if (Rival?.Address == sender)
        {
            NextDeadline = now + LongestSilence;
        }
    }

    private void ForgetRival()
    {
        Rival = null;
        NextDeadline = TimeSpan.MaxValue;
    }
}
