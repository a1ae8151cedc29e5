using PixelBridge.Output.Planning;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Playback;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>
/// The show of a MultiSync master. A master sends a stop between any two songs, and the idle list must stay out of that gap. So the
/// last picture stays for onLoss.afterSeconds, as a console's would.
/// </summary>
internal sealed class MultiSyncSource(ShowPlayer player) : ShowSource(player)
{
    private TimeSpan _holdTime;

    /// <summary>It is null while the master's show is playing, and before its first.</summary>
    private TimeSpan? HeldUntil => Player.EndedAt + _holdTime;

    public override void Configure(OutputPlan plan, ShowPatch showPatch)
    {
        base.Configure(plan, showPatch);
        _holdTime = plan.Settings.OnLoss.After;
    }

    public override bool HasPicture(TimeSpan now) => Player.IsPlaying || now < HeldUntil;

    public override TimeSpan NextChange(TimeSpan now) => now < HeldUntil ? HeldUntil.Value : TimeSpan.MaxValue;
}
