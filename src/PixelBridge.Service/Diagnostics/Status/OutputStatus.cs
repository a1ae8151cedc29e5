using PixelBridge.Output;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Health;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Choosing;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>An output's card on the page.</summary>
/// <param name="Cause">
/// The one thing to know. It is the output's worst fault, or else what is seen to keep data from it, or else its state in words.
/// </param>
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
    public static OutputStatus Of(OutputSnapshot output, BridgeConfig config, IReadOnlyList<Finding> allFindings, TimeSpan now)
    {
        var findings = FindingsAbout(output, allFindings);
        var worst = findings.Find(finding => finding.Level == Severity.Fault || finding.Observed);
        var explanation = worst is null ? Explain(output, config) : new Trouble(worst.Message, worst.Cure);
        var totals = output.Totals;
        return new OutputStatus(
            output.Name,
            Words.Kebab(output.State),
            explanation?.Cause,
            explanation?.Cure,
            Math.Round(output.Rates.In, 1),
            Math.Round(output.Rates.Out, 1),
            Math.Round(output.Plan.RefreshRate, 1),
            totals.FramesIn,
            totals.FramesOut,
            totals.FramesSkipped,
            totals.Faults,
            totals.Underruns,
            Math.Round(totals.Delay.TotalMilliseconds, 3),
            Math.Round(PixelReadout.Milliamps(output.Plan, output.Pixels.Span)),
            output.Plan.Settings.Color.MaxMilliamps,
            TestStatus.Of(output.Choice.Test, now),
            DimmerStatus.Of(output),
            FindingReport.Troubles(findings)
        );
    }

    private static List<Finding> FindingsAbout(OutputSnapshot output, IReadOnlyList<Finding> allFindings)
    {
        var findings = allFindings.Where(finding => finding.Level >= Severity.Warning && finding.Outputs.Contains(output.Name)).ToList();
        var lacksData = output.LacksConsole || findings.Exists(finding => finding.Topic == InputCheck.Topic);
        if (!lacksData)
        {
            findings.RemoveAll(finding => finding.BlocksInput);
        }

        return findings;
    }

    /// <returns>A sentence for the states that need one. Any other state gives null, unless the output is unexpectedly dark.</returns>
    private static Trouble? Explain(OutputSnapshot output, BridgeConfig config) =>
        output.State switch
        {
            OutputState.Testing when output.Choice.Test is null => new Trouble(
                "A console has asked it to blink (Art-Net locate).",
                "It ends within a minute."
            ),
            OutputState.Blackout => new Trouble("The box is blacked out.", "End the blackout on the page."),
            OutputState.Waiting or OutputState.Holding or OutputState.Lost => new Trouble(
                DescribeSilence(output),
                CureSilence(output, config)
            ),
            OutputState.Testing or OutputState.Fault => null,
            _ when output.Choice.Dimmer == 0 => ExplainDimmerAtZero(output),
            OutputState.Live when !output.Pixels.Span.ContainsAnyExcept((byte)0) => ExplainDarkData(output),
            _ => null,
        };

    private static string DescribeSilence(OutputSnapshot output)
    {
        if (output.State == OutputState.Waiting)
        {
            return "No data has come yet.";
        }

        var cause = output.Choice.IsConsoleAwaitingSync
            ? "Packets arrive, but none completes a frame"
            : $"No data has come for {output.Choice.ConsoleSilentFor.TotalSeconds:0} s";
        if (output.State == OutputState.Lost)
        {
            return $"{cause}, so its onLoss action ({Words.Kebab(output.Plan.Settings.OnLoss.Action)}) applies.";
        }

        return output.Choice.IsLookReplaced ? $"{cause}, and no show is playing, so it is dark." : $"{cause}, so the last look is held.";
    }

    private static string CureSilence(OutputSnapshot output, BridgeConfig config)
    {
        if (output.Choice.IsConsoleAwaitingSync)
        {
            return "Have the console send its sync packets, or turn its synchronisation off.";
        }

        var cure = $"Check the cable, and that the console sends {Words.InputOf(output.Plan)} to this box.";
        return config.Interfaces.Count == 0 ? cure : $"{cure} It listens only on {Words.List(config.Interfaces)}.";
    }

    /// <summary>A recording may have been made with the fader down. That is part of the show, and needs no cure.</summary>
    private static Trouble? ExplainDimmerAtZero(OutputSnapshot output) =>
        output.Choice.Fader == 0 && output.Plan.Settings.Dimmer is { } dimmer
            ? new Trouble("Its dimmer is at 0.", $"Raise channel {dimmer.Channel} of universe {dimmer.Universe} on the console.")
            : null;

    private static Trouble ExplainDarkData(OutputSnapshot output) =>
        output.Plan.Settings.Color.Brightness == 0
            ? new Trouble("Its brightness is 0.", "Raise \"brightness\" in the config.")
            : new Trouble(
                "Data arrives, but its channels are all dark.",
                "Check the console's masters and patch, and whether a sender of higher priority is winning."
            );
}

internal sealed record TestStatus(string Pattern, double SecondsLeft)
{
    public static TestStatus? Of(TestPattern? test, TimeSpan now) =>
        test is null ? null : new TestStatus(Words.Kebab(test.Kind), Math.Ceiling((test.Until - now).TotalSeconds));
}

/// <param name="Percent">What scales the output now, which may be a recording's fader.</param>
internal sealed record DimmerStatus(int Universe, int Channel, double Percent, bool Heard)
{
    public static DimmerStatus? Of(OutputSnapshot output)
    {
        if (output.Plan.Settings.Dimmer is not { } dimmer)
        {
            return null;
        }

        var percent = Math.Round(100.0 * output.Choice.Dimmer / byte.MaxValue, 1);
        return new DimmerStatus(dimmer.Universe, dimmer.Channel, percent, Heard: output.Choice.Fader is not null);
    }
}
