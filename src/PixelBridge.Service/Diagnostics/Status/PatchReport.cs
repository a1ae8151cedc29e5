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

/// <summary>What a config makes of its outputs: the running one, or one that is only being tried.</summary>
/// <param name="Warnings">The findings, in the form of a config's errors.</param>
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
        var troubles = FindingReport.Troubles(findings);
        return new PatchReport(
            [.. plan.Outputs.Select(output => OutputPatch.Of(output, plan.DeviceOf(output)))],
            [.. troubles.Select(finding => new Problem(finding.Line, finding.Path, finding.ToFinding().FullText))],
            troubles,
            report.ToString()
        );
    }
}

/// <param name="WhiteMilliamps">What a solid white test asks for, before any limit.</param>
/// <param name="Limited">It has a current limit, or a supply that has.</param>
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
        var pulses = SentPulses.Of(plan, device) is { Timing: var timing } sent
            ? new PulsePatch(
                Math.Round(sent.T0H),
                Math.Round(sent.T1H),
                Math.Round(sent.Period),
                [timing.T0H.Min, timing.T0H.Max],
                [timing.T1H.Min, timing.T1H.Max]
            )
            : null;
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

/// <param name="Last">Its last universe, or its last DDP channel.</param>
internal sealed record SegmentPatch(int Pixels, int Zigzag, string ColorOrder, string? Name, int? Universe, int? DdpChannel, int Last)
{
    public static SegmentPatch Of(PlacedSegment placed)
    {
        var (segment, start) = (placed.Segment, placed.Segment.Start);
        return new SegmentPatch(
            segment.Pixels,
            segment.Zigzag,
            segment.Order.ToString(),
            segment.Name,
            start is UniverseAddress first ? first.Universe : null,
            start is DdpAddress ? start.Channel : null,
            placed.Runs[^1].Feed is UniverseFeedId last ? last.Universe : start.Offset + segment.Channels
        );
    }
}

internal sealed record PulsePatch(double ZeroNs, double OneNs, double BitNs, int[] ZeroWindowNs, int[] OneWindowNs);
