namespace PixelBridge.Output.Dpi;

/// <summary>
/// Times the display's refreshes, to find out whether the pixel clock is the planned one. When the driver cannot make the clock that
/// it is asked for, it uses another and does not say so.
/// </summary>
internal sealed class PixelClockMonitor
{
    /// <summary>An error of 2 % is far beyond a crystal's, and is about the narrowest margin that a plan leaves.</summary>
    private const double Tolerance = 0.02;

    private const double ShortestMeasurementSeconds = 1;

    private Drm.FlipEvent? _measurementStart;

    /// <summary>What is wrong with the clock, if the last measurement found it to be wrong.</summary>
    public Trouble? Warning { get; private set; }

    public void NoteFlip(Drm.FlipEvent flip, DpiFormat format)
    {
        if (_measurementStart is not { } start)
        {
            _measurementStart = flip;
            return;
        }

        var seconds = flip.Seconds - start.Seconds + (((double)flip.Microseconds - start.Microseconds) / 1e6);
        if (seconds < ShortestMeasurementSeconds)
        {
            return;
        }

        var plannedSeconds = (flip.Refreshes - start.Refreshes) * format.Duration.TotalSeconds;
        var speed = plannedSeconds / seconds;
        if (Math.Abs(speed - 1) <= Tolerance)
        {
            Warning = null;
        }
        else
        {
            // The first wrong measurement is kept, so that the warning's text does not change every second.
            Warning ??= DpiFaults.WrongClock(speed * format.Clock.Hz, format.Clock.Hz);
        }

        _measurementStart = flip;
    }
}
