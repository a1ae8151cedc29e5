using PixelBridge.Output.Rendering;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>What one output's chooser had chosen at one moment.</summary>
/// <param name="State">What the source that is shown calls itself.</param>
/// <param name="Rank">The place of the running source in the chooser's list, where 0 is the top.</param>
/// <param name="Player">The player whose show is running on the output, even beneath an overlay. It is null for other sources.</param>
/// <param name="Test">The test pattern that is showing, if there is one.</param>
internal sealed record ChoiceSnapshot(OutputState State, int Rank, PlayerRole? Player, TestPattern? Test)
{
    public required bool HasHeardConsole { get; init; }

    public required TimeSpan ConsoleSilentFor { get; init; }

    /// <summary>Whether a show has replaced the console's last look, so that there is none to hold.</summary>
    public required bool IsLookReplaced { get; init; }

    /// <summary>The console's level for the dimmer, or null until it is heard.</summary>
    public required byte? Fader { get; init; }

    /// <summary>The level that scales the picture, which may be a recording's.</summary>
    public required byte Dimmer { get; init; }
}
