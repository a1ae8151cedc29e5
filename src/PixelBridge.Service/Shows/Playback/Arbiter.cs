using PixelBridge.Output.Driving;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>
/// Decides what each output shows, and gives it the shows' frames, on the receiving thread. The order is: a show played by hand,
/// the output's console, the MultiSync master, the idle list. With none of them the output holds, or does its onLoss action.
/// </summary>
internal sealed class Arbiter
{
    private Seat[] _seats = [];
    private DeviceEngine[] _devices = [];

    // Each is made when it is first needed, by any thread.
    public Deck? ByHand { get; set; }

    public Deck? Master { get; set; }

    public Deck? Idle { get; set; }

    /// <summary>The highest deck that some output is showing.</summary>
    public Deck? Showing { get; private set; }

    public TimeSpan NextDeadline { get; private set; } = TimeSpan.MaxValue;

    /// <summary>Takes the devices of a new plan. Their outputs get the shows' pictures at once, so an edit leaves no dark frame.</summary>
    /// <param name="patches">By the output's name.</param>
    public void Switch(DeviceEngine[] devices, IReadOnlyDictionary<string, ShowPatch> patches, TimeSpan now)
    {
        _seats =
        [
            .. from device in devices
            from output in device.Outputs
            let before = _seats.FirstOrDefault(seat => seat.Output.Plan.Settings.Wire == output.Plan.Settings.Wire)
            select new Seat(output, patches[output.Plan.Settings.Name], before),
        ];
        _devices = devices;
        Advance(now);
    }

    public void Advance(TimeSpan now)
    {
        var (byHand, master, idle) = (ByHand, Master, Idle);
        if ((byHand ?? master ?? idle) is null)
        {
            return;
        }

        byHand?.Advance(now);
        master?.Advance(now);
        idle?.Advance(now);
        var (hand, idling) = (IfPlaying(byHand), IfPlaying(idle));
        var (next, staged, showsMaster, showsIdle) = (TimeSpan.MaxValue, false, false, false);
        foreach (var seat in _seats)
        {
            // A master sends a stop between any two songs, so its last picture stays as long as a console's would.
            var masterUntil = master is { IsPlaying: true } ? TimeSpan.MaxValue : master?.EndedAt + seat.Patience ?? TimeSpan.MinValue;
            var consoleUntil = seat.ConsoleUntil(now);
            var standby = now < masterUntil ? master : idling;
            var deck = hand ?? (now < consoleUntil ? null : standby);
            staged |= seat.Show(deck, outranksConsole: deck == byHand, hasStandby: standby is not null, now);
            next = Sooner(next, now < consoleUntil && standby is not null ? consoleUntil : null);
            next = Sooner(next, now < masterUntil ? masterUntil : null);
            showsMaster |= deck is not null && deck == master;
            showsIdle |= deck is not null && deck == idle;
        }

        foreach (var device in staged ? _devices : [])
        {
            device.Release(now);
        }

        // The idle list waits where it is while no output shows it, with its next frames ready.
        idle?.Run(showsIdle, now);
        Showing =
            showsMaster ? master
            : showsIdle ? idle
            : hand;
        NextDeadline = Sooner(Sooner(Sooner(next, byHand?.NextDeadline), master?.NextDeadline), idle?.NextDeadline);
    }

    private static Deck? IfPlaying(Deck? deck) => deck is { IsPlaying: true } ? deck : null;

    private static TimeSpan Sooner(TimeSpan one, TimeSpan? other) => other < one ? other.Value : one;

    /// <param name="before">The seat of the same wire in the plan before.</param>
    private sealed class Seat(OutputEngine output, ShowPatch patch, Seat? before)
    {
        private bool _hasConsole = before?._hasConsole ?? false;
        private bool _lookIsOutdated = before?._lookIsOutdated ?? false;
        private long _consoleFrames = before?.Output == output ? before._consoleFrames : 0;
        private (Deck? Deck, long Picture, Cover Cover)? _shown;

        public OutputEngine Output => output;

        public TimeSpan Patience => output.Plan.Settings.OnLoss.After;

        /// <summary>A console takes an output with a whole frame, and keeps it for as long as it is heard.</summary>
        public TimeSpan ConsoleUntil(TimeSpan now)
        {
            var until = output.LastHeard + Patience;
            (_hasConsole, _consoleFrames) = ((_hasConsole || output.ConsoleFrames != _consoleFrames) && now < until, output.ConsoleFrames);
            _lookIsOutdated &= !_hasConsole;
            return _hasConsole ? until : TimeSpan.MinValue;
        }

        /// <returns>Whether anything was staged.</returns>
        public bool Show(Deck? deck, bool outranksConsole, bool hasStandby, TimeSpan now)
        {
            var wanted = (
                deck,
                deck?.Pictures ?? 0,
                Cover: deck is not null ? Cover.Shown
                : hasStandby ? Cover.Ready
                : Cover.None
            );
            if (_shown == wanted)
            {
                return false;
            }

            _shown = wanted;
            if (deck is null)
            {
                output.Uncover(wanted.Cover, dark: _lookIsOutdated);
                return true;
            }

            // A look that a console left hours ago must not come up when the master blanks for the night.
            _lookIsOutdated |= !outranksConsole;
            if (deck.Show is { } show)
            {
                patch.Copy(show, deck.Levels, output.StageShow(now, show.RecordedLevel(output.Plan.Settings.Dimmer, deck.Levels)));
            }
            else
            {
                output.StageShow(now).Clear();
            }

            return true;
        }
    }
}
