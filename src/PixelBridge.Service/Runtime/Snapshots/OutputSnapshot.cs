using PixelBridge.Output;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Devices;

namespace PixelBridge.Service.Runtime.Snapshots;

/// <summary>One output at one moment.</summary>
/// <param name="Choice">What its chooser had chosen.</param>
/// <param name="Fault">Why its device is failing, if it is.</param>
/// <param name="Pixels">The colour bytes that its LEDs show.</param>
internal sealed record OutputSnapshot(
    OutputPlan Plan,
    ChoiceSnapshot Choice,
    Trouble? Fault,
    OutputTotals Totals,
    FrameRates Rates,
    ReadOnlyMemory<byte> Pixels
)
{
    public string Name => Plan.Settings.Name;

    /// <summary>The chooser's word for it, unless nothing reaches the pixels.</summary>
    public OutputState State => Fault is null ? Choice.ShownState : OutputState.Fault;

    /// <summary>
    /// Whether no console is sending to it, even if a show plays meanwhile. It is false during a fault, a test or a blackout, when that
    /// is not what the user needs to know.
    /// </summary>
    public bool LacksConsole => Fault is null && !Choice.IsOverlaid && !Choice.IsConsoleLive;
}

/// <summary>A copy of an output's <see cref="OutputCounters"/>.</summary>
internal sealed record OutputTotals(long FramesIn, long FramesOut, long FramesSkipped, long Faults, long Underruns, TimeSpan Delay)
{
    public static OutputTotals Of(OutputCounters counters) =>
        new(counters.FramesIn, counters.FramesOut, counters.FramesSkipped, counters.Faults, counters.Underruns, counters.Delay);
}
