using PixelBridge.Output.Rendering;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>What one output's chooser had chosen at one moment.</summary>
/// <param name="ShownState">What the source that is shown calls itself.</param>
/// <param name="UnderlyingIndex">The place in the chooser's list of the source beneath any overlay, where 0 is the top.</param>
/// <param name="Player">The player whose show the output has, even beneath an overlay. It is null for other sources.</param>
/// <param name="Test">The test pattern that is showing, if there is one.</param>
internal sealed record ChoiceSnapshot(OutputState ShownState, int UnderlyingIndex, PlayerRole? Player, TestPattern? Test)
{
    /// <summary>Whether an overlay, such as a test pattern, is hiding the underlying source.</summary>
    public required bool IsOverlaid { get; init; }

    /// <summary>Whether a console is sending frames for the output, whichever source is shown.</summary>
    public required bool IsConsoleLive { get; init; }

    /// <summary>Whether a console that was lost sends packets again, but none of them has completed a frame.</summary>
    public required bool IsConsoleAwaitingSync { get; init; }

    public required TimeSpan ConsoleSilentFor { get; init; }

    /// <summary>Whether a source below the console has replaced the console's last look, so that there is none to hold.</summary>
    public required bool IsLookReplaced { get; init; }

    /// <summary>The console's level for the dimmer, or null until it is heard.</summary>
    public required byte? Fader { get; init; }

    /// <summary>The level that scales the picture, which may be a recording's.</summary>
    public required byte Dimmer { get; init; }
}
