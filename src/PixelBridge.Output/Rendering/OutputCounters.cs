namespace PixelBridge.Output.Rendering;

/// <summary>An output's running totals. They outlive its plan, so an edit does not reset them.</summary>
internal sealed class OutputCounters
{
    private const int FramesInAverage = 16;

    public long FramesIn { get; set; }

    /// <summary>The number of frames that a newer one replaced before the wire was free.</summary>
    public long FramesSkipped { get; set; }

    /// <summary>The number of transfers, which includes resends and dither refreshes.</summary>
    public long FramesOut { get; set; }

    public long Faults { get; set; }

    /// <summary>The number of transfers that ran out of data on the way, and were sent again.</summary>
    public long Underruns { get; set; }

    /// <summary>The time from a frame's last packet until the frame is taken for the wire, averaged over about 16 frames.</summary>
    public TimeSpan Delay { get; private set; }

    public void NoteDelay(TimeSpan delay)
    {
        if (Delay == TimeSpan.Zero)
        {
            Delay = delay;
        }
        else
        {
            Delay += (delay - Delay) / FramesInAverage;
        }
    }
}
