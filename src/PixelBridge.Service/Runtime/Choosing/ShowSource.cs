using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>This output's part of the show that a player is playing.</summary>
internal class ShowSource(ShowPlayer player) : PictureSource
{
    private ShowPatch? _patch;

    /// <summary>The picture that was last cut from the player's frame. It is null until the first, and again after an edit.</summary>
    private Picture? _picture;

    public ShowPlayer Player => player;

    public override void Configure(OutputPlan plan, ShowPatch showPatch)
    {
        _patch = showPatch;
        _picture = null;
    }

    public override bool HasPicture(TimeSpan now) => player.IsPlaying;

    public override Picture GetPicture()
    {
        if (player.Show is not { } show)
        {
            return Picture.Black;
        }

        if (_picture?.FrameNumber != player.FramesShown)
        {
            var channels = _picture?.Channels ?? new byte[_patch!.Channels];
            _patch!.Copy(show, player.Levels, channels);
            _picture = new Picture(channels, player.FramesShown) { RecordedFader = _patch.RecordedFader(show, player.Levels) };
        }

        return _picture.Value;
    }

    public override OutputState StateAt(TimeSpan now) => OutputState.Playing;
}
