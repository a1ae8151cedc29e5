using PixelBridge.Output.Boards;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Reports;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>The outputs that a config gives. It may be the running config, or one that the editor is only trying.</summary>
/// <param name="Warnings">The same problems as <paramref name="Findings"/>, in the form that a config's errors have.</param>
/// <param name="Report">The text that 'pixelbridge check' prints.</param>
internal sealed record PatchReport(
    IReadOnlyList<OutputPatch> Outputs,
    IReadOnlyList<Problem> Warnings,
    IReadOnlyList<FindingReport> Findings,
    string Report
)
{
    public static PatchReport Of(BridgePlan plan, Board board, IReadOnlyList<Finding> findings)
    {
        using var report = new StringWriter();
        CheckReport.Write(plan, board, findings, report);
        var problems = FindingReport.Troubles(findings);
        return new PatchReport(
            [.. plan.Outputs.Select(output => OutputPatch.Of(output, plan.DeviceOf(output)))],
            [.. problems.Select(finding => new Problem(finding.Line, finding.Path, finding.ToFinding().FullText, ProblemCodes.Warning))],
            problems,
            report.ToString()
        );
    }
}

/// <param name="WhiteMilliamps">The current that a solid white test would draw with no limit.</param>
/// <param name="Limited">Whether the output or its supply has a current limit.</param>
internal sealed record OutputPatch(
    string Name,
    string Device,
    string Chip,
    int Pixels,
    string Input,
    int ClockHz,
    IReadOnlyList<SegmentPatch> Segments,
    PulsePatch? Pulses,
    int? HeaderPin,
    string Speed,
    double WhiteMilliamps,
    bool Limited
)
{
    public static OutputPatch Of(OutputPlan plan, DevicePlan device)
    {
        var pulses = SentPulses.Of(plan, device) is { } sent ? PulsePatch.Of(sent) : null;
        return new OutputPatch(
            plan.Settings.Name,
            plan.Settings.DeviceName,
            plan.Settings.Chip.Name,
            plan.Map.LitPixels,
            Words.InputOf(plan),
            (int)Math.Round(device.ClockHz),
            [.. plan.Map.Segments.Select(SegmentPatch.Of)],
            pulses,
            (plan.Settings.Device as GpioPin)?.HeaderPin,
            Words.Kebab(plan.Settings.Speed),
            Math.Round(PixelReadout.SolidMilliamps(plan, Rgbw.White)),
            plan.Settings.Color.MaxMilliamps is not null || plan.Settings.Supply is not null
        );
    }
}

/// <param name="Last">The segment's last universe, or its last DDP channel.</param>
internal sealed record SegmentPatch(int Pixels, int Zigzag, string ColorOrder, string? Name, int? Universe, int? DdpChannel, int Last)
{
    public static SegmentPatch Of(PlacedSegment placed)
    {
        var segment = placed.Segment;
        var start = segment.Start;
        return new SegmentPatch(
            segment.Pixels,
            segment.Zigzag,
            segment.Order.ToString(),
            segment.Name,
            Universe: start is UniverseAddress first ? first.Universe : null,
            DdpChannel: start is DdpAddress ? start.Channel : null,
            Last: placed.Runs[^1].Feed is UniverseFeedId last ? last.Universe : start.Offset + segment.Channels
        );
    }
}

/// <summary>
/// The high pulses that a single-wire string is sent. Each window holds the shortest and the longest that the chip allows.
/// </summary>
internal sealed record PulsePatch(double ZeroNs, double OneNs, double BitNs, int[] ZeroWindowNs, int[] OneWindowNs)
{
    public static PulsePatch Of(SentPulses sent) =>
        new(
            Math.Round(sent.T0H),
            Math.Round(sent.T1H),
            Math.Round(sent.Period),
            [sent.Timing.T0H.Min, sent.Timing.T0H.Max],
            [sent.Timing.T1H.Min, sent.Timing.T1H.Max]
        );
}
