using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>
/// The onLoss action. It is last in the list, and always has a picture. Until the console is lost, and for ever if the action is
/// "hold", that picture is the console's last look.
/// </summary>
internal sealed class LossSource(ConsoleSource console) : PictureSource
{
    private LossSettings _settings = new();

    /// <summary>One painter is made for each loss, so that the output sees the same picture each time that it is chosen.</summary>
    private ActionTaken? _taken;

    private bool IsActing => console.LostAt is not null && _settings.Action != LossAction.Hold;

    public override void Configure(OutputPlan plan, ShowPatch showPatch) => _settings = plan.Settings.OnLoss;

    public override bool HasPicture(TimeSpan now) => true;

    public override Picture GetPicture()
    {
        var lastLook = console.GetPicture();
        if (!IsActing)
        {
            return lastLook;
        }

        var lostAt = console.LostAt!.Value;
        if (_taken is null || _taken.LostAt != lostAt || _taken.Settings != _settings)
        {
            _taken = new ActionTaken(lostAt, _settings, NewPainter(lostAt));
        }

        return lastLook with
        {
            Painter = _taken.Painter,
        };
    }

    public override OutputState StateAt(TimeSpan now) => IsActing ? OutputState.Lost : console.StateAt(now);

    private IPainter NewPainter(TimeSpan lostAt) =>
        _settings.Action switch
        {
            LossAction.Black => SolidColor.Black,
            LossAction.Color => new SolidColor(_settings.Color),
            LossAction.Fade => new FadeOut(lostAt, _settings.FadeTime),
            _ => throw new InvalidOperationException($"The loss action {_settings.Action} has no painter."),
        };

    private sealed record ActionTaken(TimeSpan LostAt, LossSettings Settings, IPainter Painter);
}
