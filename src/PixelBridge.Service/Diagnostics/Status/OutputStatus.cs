using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Devices;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>An output's card.</summary>
/// <param name="Cause">The one thing to know: its worst fault, else what is seen to keep data from it, else its state in words.</param>
internal sealed record OutputStatus(
    string Name,
    string State,
    string? Cause,
    string? Cure,
    double FpsIn,
    double FpsOut,
    double FpsLimit,
    long FramesIn,
    long FramesOut,
    long FramesSkipped,
    long Faults,
    long Underruns,
    double DelayMs,
    double Milliamps,
    double? MaxMilliamps,
    TestStatus? Test,
    DimmerStatus? Dimmer,
    IReadOnlyList<FindingReport> Findings
)
{
    public static OutputStatus Of(LiveOutput output, BridgeConfig config, IReadOnlyList<Finding> findings, TimeSpan now)
    {
        var (state, counters, settings) = (output.StateAt(now), output.Engine.Counters, output.Plan.Settings);
        var own = findings.Where(finding => finding.Level >= Severity.Warning && finding.Outputs.Contains(output.Name)).ToList();
        if (!output.IsStarvedAt(now) && !own.Exists(finding => finding.Topic == InputCheck.Topic))
        {
            own.RemoveAll(finding => finding.BlocksInput);
        }

        var (cause, cure) = own.Find(finding => finding.Level == Severity.Fault || finding.Observed) is { } worst
            ? (worst.Message, worst.Cure)
            : Explain(output, config, state, now);
        var test = output.Engine.TestAt(now) is { } pattern
            ? new TestStatus(Words.Kebab(pattern.Kind), Math.Ceiling((pattern.Until - now).TotalSeconds))
            : null;
        return new OutputStatus(
            output.Name,
            Words.Kebab(state),
            cause,
            cure,
            Math.Round(output.Watch.FramesInPerSecond, 1),
            Math.Round(output.Watch.FramesOutPerSecond, 1),
            Math.Round(output.Plan.RefreshRate, 1),
            counters.FramesIn,
            counters.FramesOut,
            counters.FramesSkipped,
            counters.Faults,
            counters.Underruns,
            Math.Round(counters.Delay.TotalMilliseconds, 3),
            Math.Round(PixelReadout.Milliamps(output.Plan, output.Pixels)),
            settings.Color.MaxMilliamps,
            test,
            DimmerStatus.Of(output.Engine),
            FindingReport.Troubles(own)
        );
    }

    private static (string?, string?) Explain(LiveOutput output, BridgeConfig config, OutputState state, TimeSpan now)
    {
        return state switch
        {
            OutputState.Testing when output.Engine.TestAt(now) is null => (
                "A console has asked it to blink (Art-Net locate).",
                "It ends within a minute."
            ),
            OutputState.Blackout => ("The box is blacked out.", "End the blackout on the page."),
            OutputState.Waiting => ("No data has come yet.", Send()),
            OutputState.Holding => ($"{Quiet()}, so the last look is held.", Send()),
            OutputState.Lost => ($"{Quiet()}, so its onLoss action ({Words.Kebab(output.Plan.Settings.OnLoss.Action)}) applies.", Send()),
            OutputState.Live or OutputState.Playing when output is { Engine.Dimmer: 0, Plan.Settings.Dimmer: { } dimmer } => output
                .Engine
                .Fader == 0
                ? ("Its dimmer is at 0.", $"Raise channel {dimmer.Channel} of universe {dimmer.Universe} on the console.")
                : default,
            OutputState.Live when !output.Pixels.ContainsAnyExcept((byte)0) => output.Plan.Settings.Color.Brightness == 0
                ? ("Its brightness is 0.", "Raise \"brightness\" in the config.")
                : (
                    "Data arrives, but its channels are all dark.",
                    "Check the console's masters and patch, and whether a sender of higher priority is winning."
                ),
            _ => default,
        };

        string Quiet() => $"No data has come for {(now - output.Engine.LastHeard).TotalSeconds:0} s";

        string Send() =>
            $"Check the cable, and that the console sends {Words.InputOf(output.Plan)} to this box."
            + (config.Interfaces.Count == 0 ? "" : $" It listens only on {Words.List(config.Interfaces)}.");
    }
}

internal sealed record TestStatus(string Pattern, double SecondsLeft);

/// <param name="Percent">What scales the output now, which may be a recording's fader.</param>
internal sealed record DimmerStatus(int Universe, int Channel, double Percent, bool Heard)
{
    public static DimmerStatus? Of(OutputEngine output) =>
        output.Plan.Settings.Dimmer is { } dimmer
            ? new(dimmer.Universe, dimmer.Channel, Math.Round(100.0 * output.Dimmer / byte.MaxValue, 1), output.Fader is not null)
            : null;
}
