using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>
/// Chooses what one output shows. The list in its constructor is the only place that ranks the sources. To add a source, derive a
/// class from <see cref="PictureSource"/> and put it in that list. If no <see cref="OutputState"/> suits it, add one.
/// </summary>
/// <remarks>
/// A chooser lasts as long as its output's wire is in the config. So an edit restarts neither a test pattern nor the wait for a loss.
/// Only the receiving thread may use it.
/// </remarks>
internal sealed class OutputChooser
{
    private readonly PictureSource[] _sources;
    private readonly LossSource _loss;
    private OutputEngine? _engine;

    public OutputChooser(BoxSources box, TimeSpan now)
    {
        Console = new ConsoleSource(now);
        _loss = new LossSource(Console);

        // Any source that is listed below Console and above _loss erases the console's last look when it takes the output.
        _sources =
        [
            Test,
            box.Blackout,
            Locate,
            new ShowSource(box.Players.ByHand),
            Console,
            new MultiSyncSource(box.Players.MultiSync),
            new ShowSource(box.Players.Idle),
            _loss,
        ];
        Shown = _loss;
        Underlying = _loss;
    }

    public TestSource Test { get; } = new();

    public LocateSource Locate { get; } = new();

    public ConsoleSource Console { get; }

    public OutputEngine Engine => _engine ?? throw new InvalidOperationException("The chooser has not been given its output.");

    /// <summary>The first source that had a picture at the last choice. This is what is on the pixels.</summary>
    public PictureSource Shown { get; private set; }

    /// <summary>The same as <see cref="Shown"/>, unless that is an overlay. Then it is the source that runs on beneath it.</summary>
    public PictureSource Underlying { get; private set; }

    /// <summary>Gives the chooser its output as the newest config has it.</summary>
    public void Configure(OutputEngine engine, ShowPatch showPatch)
    {
        _engine = engine;
        foreach (var source in _sources)
        {
            source.Configure(engine.Plan, showPatch);
        }
    }

    /// <summary>Chooses a source, and stages its picture on the output. The caller then has the device show it.</summary>
    /// <param name="readyAt">When the frame that brought about this choice was complete. The delay is measured from then.</param>
    public void Choose(TimeSpan now, TimeSpan readyAt)
    {
        Console.Update(now);
        Shown = FirstWithPicture(now, includeOverlays: true);
        Underlying = Shown.IsOverlay ? FirstWithPicture(now, includeOverlays: false) : Shown;
        if (StandsInForConsole(Underlying))
        {
            Console.NoteLookReplaced();
        }

        var picture = Underlying.GetPicture();
        if (Shown.IsOverlay)
        {
            picture = picture with { Painter = Shown.GetPicture().Painter };
        }

        Engine.Stage(picture, readyAt);
    }

    /// <summary>When the passing of time alone may next change the choice.</summary>
    public TimeSpan NextChange(TimeSpan now)
    {
        var next = TimeSpan.MaxValue;
        foreach (var source in _sources)
        {
            next = Times.Earlier(next, source.NextChange(now));
        }

        return next;
    }

    /// <summary>Describes the last choice for the status.</summary>
    public ChoiceSnapshot Snapshot(TimeSpan now) =>
        new(Shown.StateAt(now), IndexOf(Underlying), (Underlying as ShowSource)?.Player.Role, Test.PatternAt(now))
        {
            IsOverlaid = Shown.IsOverlay,
            IsConsoleLive = Console.StateAt(now) == OutputState.Live,
            IsConsoleAwaitingSync = Console.IsAwaitingSync(now),
            ConsoleSilentFor = now - Console.LastHeard,
            IsLookReplaced = Console.IsLookReplaced,
            Fader = Engine.Fader,
            Dimmer = Engine.Dimmer,
        };

    private PictureSource FirstWithPicture(TimeSpan now, bool includeOverlays)
    {
        foreach (var source in _sources)
        {
            if ((includeOverlays || !source.IsOverlay) && source.HasPicture(now))
            {
                return source;
            }
        }

        throw new InvalidOperationException("The last source must always have a picture.");
    }

    /// <summary>Whether a source is one of those between the console and its loss action, such as the idle list.</summary>
    private bool StandsInForConsole(PictureSource source) => IndexOf(source) > IndexOf(Console) && IndexOf(source) < IndexOf(_loss);

    private int IndexOf(PictureSource source) => Array.IndexOf(_sources, source);
}
