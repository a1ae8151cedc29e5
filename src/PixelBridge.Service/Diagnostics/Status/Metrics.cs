using System.Globalization;
using System.Text;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>
/// The status in Prometheus's text format. Senders' names are left out: anyone on the network could mint series with them.
/// </summary>
internal static class Metrics
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    public static string Of(StatusReport status)
    {
        var text = new StringBuilder();
        PerOutput("frames_total", "Frames sent on the wire, with resends and dither refreshes.", output => output.FramesOut);
        PerOutput("frames_received_total", "Whole frames that reached the output.", output => output.FramesIn);
        PerOutput("frames_skipped_total", "Frames replaced by a newer one before the wire was free.", output => output.FramesSkipped);
        PerOutput("output_faults_total", "Transfers that failed.", output => output.Faults);
        PerOutput("output_underruns_total", "Transfers that ran out of data on the way, and were sent again.", output => output.Underruns);
        PerOutput("output_up", "1 unless the output is in fault.", output => output.State == "fault" ? 0 : 1);
        PerOutput("output_live", "1 while the output shows fresh data from a sender.", output => output.State == "live" ? 1 : 0);
        PerOutput(
            "output_delay_seconds",
            "From a frame's last packet to its transfer, averaged.",
            output => Math.Round(output.DelayMs / 1000, 6)
        );
        PerOutput(
            "output_dimmer_ratio",
            "The dimmer's level, from 0 to 1; 1 with none.",
            output => Math.Round((output.Dimmer?.Percent ?? 100) / 100, 3)
        );
        PerOutput("output_amperes", "The estimated draw of the frame that is showing.", output => output.Milliamps / 1000);
        Add(
            "packets_total",
            "Packets that were used.",
            status.Packets.Where(count => count.Outcome == PacketStatus.Used).Select(count => (Protocol(count), (double)count.Count))
        );
        Add(
            "packets_dropped_total",
            "Packets that were not used, by reason.",
            status
                .Packets.Where(count => count.Outcome != PacketStatus.Used)
                .Select(count => ($"{Protocol(count)},{Label("reason", count.Outcome)}", (double)count.Count))
        );
        Add("kernel_drops_total", "Packets that the kernel dropped because the receive buffer was full.", [("", status.KernelDrops)]);
        Add(
            "universe_senders",
            "Senders on a mapped universe.",
            status.Universes.Select(universe => ($"universe=\"{universe.Universe}\"", (double)universe.Senders.Count))
        );
        Add("unmapped_universes", "Universes that arrived in the last 10 s and drive nothing.", [("", status.Unmapped.Count)]);
        Add(
            "config_valid",
            "0 while the config file has errors and an earlier version runs.",
            [("", status.Config.Errors.Count == 0 ? 1 : 0)]
        );
        var (player, recorder) = (status.Player, status.Recorder);
        Add(
            "show_playing",
            "1 for the show that is playing or paused, with what started it.",
            player is { Show: { } show, By: { } by } ? [($"{Label("show", show)},{Label("by", by)}", 1)] : []
        );
        Add("show_position_seconds", "How far that show is.", [("", player.AtSeconds)]);
        Add("show_frames_dropped_total", "Frames of shows that were left out to keep time.", [("", player.FramesDropped)]);
        Add("show_warnings", "What is wrong with the shows in use.", [("", player.Warnings.Count + (player.Error is null ? 0 : 1))]);
        Add("recording", "1 while a recording is being made.", [("", recorder.Recording ? 1 : 0)]);
        Add("recording_failed", "1 if the last recording ended early.", [("", recorder.Error is null ? 0 : 1)]);
        Add("config_applied_total", "Configs applied, with the first.", [("", status.Config.Revision)]);
        Add("uptime_seconds", "Time since the service started.", [("", status.UptimeSeconds)]);
        Add("gc_collections_total", "Garbage collections.", [("", GC.CollectionCount(0))]);
        Add("allocated_bytes_total", "Managed memory allocated.", [("", GC.GetTotalAllocatedBytes(precise: false))]);
        Add("gc_full_collections_total", "Garbage collections of the whole heap.", [("", GC.CollectionCount(GC.MaxGeneration))]);
        var survivingBytes = GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes;
        Add("heap_live_bytes", "Managed memory that survived the last full collection.", [("", survivingBytes)]);
        Add("heap_committed_bytes", "The managed heap's size at the last collection.", [("", GC.GetGCMemoryInfo().TotalCommittedBytes)]);
        Add("build_info", "The version, as a label.", [(Label("version", status.Version), 1)]);
        return text.ToString();

        void PerOutput(string name, string help, Func<OutputStatus, double> value) =>
            Add(name, help, status.Outputs.Select(output => (Label("output", output.Name), value(output))));

        void Add(string name, string help, IEnumerable<(string Labels, double Value)> series)
        {
            text.Append(CultureInfo.InvariantCulture, $"# HELP pixelbridge_{name} {help}\n");
            text.Append(
                CultureInfo.InvariantCulture,
                $"# TYPE pixelbridge_{name} {(name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge")}\n"
            );
            foreach (var (labels, value) in series)
            {
                text.Append(CultureInfo.InvariantCulture, $"pixelbridge_{name}{(labels.Length > 0 ? $"{{{labels}}}" : "")} {value}\n");
            }
        }
    }

    private static string Protocol(PacketStatus count) =>
        Label("protocol", count.Protocol.Replace("-", "", StringComparison.Ordinal).ToLowerInvariant());

    private static string Label(string name, string value) =>
        $"{name}=\"{new StringBuilder(value).Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n")}\"";
}
