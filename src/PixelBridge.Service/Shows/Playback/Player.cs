using PixelBridge.Output.Driving;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>What is asked of the player by hand. What is null is left as it is, if the show is the one that is playing.</summary>
internal sealed record PlayOrder(string Name, bool? Loop = null, TimeSpan? At = null, bool? Paused = null);

/// <summary>How a show that was played by hand finished.</summary>
internal enum PlayOutcome
{
    Ended,
    Stopped,
    Failed,
}

/// <summary>Takes orders from any thread, and gives them to the decks. A deck, its thread and its buffers are made at its first use.</summary>
/// <param name="wake">Has the arbiter advanced soon.</param>
internal sealed class Player(MonotonicClock clock, Action wake, ILogger logger) : IDisposable
{
    private readonly Lock _lock = new();
    private readonly List<DeckThread> _decks = [];
    private BridgePlan? _plan;
    private PlayOutcome? _outcomeAtStop;
    private (ShowFolder? Folder, IReadOnlyList<string> Names) _idle = (null, []);

    public Arbiter Arbiter { get; } = new();

    /// <summary>False for a test that calls the decoders itself.</summary>
    public bool StartsThreads { get; init; } = true;

    /// <summary>How the last show played by hand finished. It is null while that show plays, or if there has been none.</summary>
    public PlayOutcome? Outcome =>
        Arbiter.ByHand switch
        {
            null => null,
            { Cue.Names.Count: 0 } => _outcomeAtStop,
            var deck when deck.Cue != deck.Current || deck.IsPlaying => null,
            { Log.Failures.Length: > 0 } => PlayOutcome.Failed,
            _ => PlayOutcome.Ended,
        };

    /// <returns>What the receiving thread must do to take the plan's devices.</returns>
    public Action Prepare(BridgePlan plan, DeviceEngine[] devices)
    {
        _plan = plan;
        var patches = ShowPatch.ByOutputName(plan);
        return () => Arbiter.Switch(devices, patches, clock.Now);
    }

    public string[] Gaps(Show show) => ShowPatch.Gaps(_plan!, show);

    /// <exception cref="ShowException">It cannot be played, and what was playing goes on.</exception>
    public void Play(ShowFolder folder, PlayOrder order)
    {
        using var file = folder.Open(order.Name);
        if (order.At >= file.Show.Header.Length)
        {
            throw new ShowException(
                ShowFault.BadRequest,
                $"{ShowName.Quote(order.Name)} lasts {file.Show.Header.Length.TotalSeconds} s, so it cannot start at {order.At.Value.TotalSeconds} s."
            );
        }

        lock (_lock)
        {
            // A plain order starts the show again. One that says whether to pause carries on from where it is.
            var deck = Arbiter.ByHand ??= NewDeck();
            var (cue, isShown) = (deck.Cue, deck.Cue == deck.Current);
            var carriesOn = order.Paused is not null && cue.Names is [var name] && name == order.Name && (deck.IsPlaying || !isShown);
            var at =
                order.At
                ?? (
                    !carriesOn ? TimeSpan.Zero
                    : isShown ? deck.Position
                    : cue.Head.Position
                );
            var loops = order.Loop ?? (carriesOn && cue.Repeat == Repeat.Loop);
            if (!carriesOn)
            {
                deck.Log.Forget();
                logger.News($"Playing {ShowName.Quote(order.Name)}{(loops ? " in a loop" : "")}.");
            }

            deck.Play(
                new Cue(folder, [order.Name], loops ? Repeat.Loop : Repeat.Once, new Playhead(at)) { Paused = order.Paused ?? false }
            );
        }
    }

    public void Stop()
    {
        if (Arbiter.ByHand is { } deck)
        {
            if (deck is { IsPlaying: true, Show: { } show })
            {
                logger.News($"{ShowName.Quote(show.Name)} is stopped.");
            }

            _outcomeAtStop = Outcome ?? PlayOutcome.Stopped;
            deck.Log.Forget();
            deck.Play(Cue.Stop());
        }
    }

    /// <summary>If the idle show that is playing is still in the list, it plays on, and the list continues after it.</summary>
    public void SetIdle(ShowFolder folder, IReadOnlyList<string> names)
    {
        lock (_lock)
        {
            if (names.SequenceEqual(_idle.Names) && (folder == _idle.Folder || names.Count == 0))
            {
                return;
            }

            var deck = Arbiter.Idle ??= NewDeck();
            var turn = deck is { IsPlaying: true, Show: { } show } && folder == _idle.Folder ? names.ToList().IndexOf(show.Name) : -1;
            _idle = (folder, names);
            deck.Log.Forget();
            deck.Play(
                new Cue(
                    folder,
                    [.. names.Skip(turn), .. names.Take(turn)],
                    Repeat.ForEver,
                    new Playhead(turn < 0 ? default : deck.Position)
                )
            );
        }
    }

    public Deck MasterDeck()
    {
        lock (_lock)
        {
            return Arbiter.Master ??= NewDeck();
        }
    }

    public void Dispose()
    {
        lock (_lock)
        {
            foreach (var (deck, thread) in _decks)
            {
                deck.Play(Cue.Stop());
                if (thread?.Stop() != false)
                {
                    deck.Decoder.Dispose();
                }
            }
        }
    }

    private Deck NewDeck()
    {
        Ticker? thread = null;
        var deck = new Deck(new ShowLog(Gaps, () => clock.Now, logger), wake, () => thread?.TickNow());
        thread = StartsThreads ? new Ticker("decode", deck.Decoder.Work) : null;
        _decks.Add(new DeckThread(deck, thread));
        return deck;
    }

    private sealed record DeckThread(Deck Deck, Ticker? Thread);
}
