namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>
/// Gives the status in Prometheus's text format. Senders' names are left out, because anyone on the network could create any number
/// of series with them.
/// </summary>
internal static class Metrics
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    public static string Of(StatusReport status)
    {
        var text = new PrometheusText();
        AddOutputs(text, status.Outputs);
        AddInput(text, status);
        text.Add("config_valid", "0 while the config file has errors and an earlier version runs.", status.Config.Errors.Count == 0);
        AddShows(text, status.Player, status.Recorder);
        AddProcess(text, status);
        return text.ToString();
    }

    private static void AddOutputs(PrometheusText text, IReadOnlyList<OutputStatus> outputs)
    {
        Add("frames_total", "Frames sent on the wire, with resends and dither refreshes.", output => output.FramesOut);
        Add("frames_received_total", "Whole frames that reached the output.", output => output.FramesIn);
        Add("frames_skipped_total", "Frames replaced by a newer one before the wire was free.", output => output.FramesSkipped);
        Add("output_faults_total", "Transfers that failed.", output => output.Faults);
        Add("output_underruns_total", "Transfers that ran out of data on the way, and were sent again.", output => output.Underruns);
        Add("output_up", "1 unless the output is in fault.", output => output.State == "fault" ? 0 : 1);
        Add("output_live", "1 while the output shows fresh data from a sender.", output => output.State == "live" ? 1 : 0);
        Add("output_delay_seconds", "From a frame's last packet to its transfer, averaged.", DelaySeconds);
        Add("output_dimmer_ratio", "The dimmer's level, from 0 to 1; 1 with none.", DimmerRatio);
        Add("output_amperes", "The estimated draw of the frame that is showing.", output => output.Milliamps / 1000);

        void Add(string name, string help, Func<OutputStatus, double> value)
        {
            text.Begin(name, help);
            foreach (var output in outputs)
            {
                text.AddSample(value(output), new MetricLabel("output", output.Name));
            }
        }
    }

    private static double DelaySeconds(OutputStatus output) => Math.Round(output.DelayMs / 1000, 6);

    private static double DimmerRatio(OutputStatus output) => output.Dimmer is { } dimmer ? Math.Round(dimmer.Percent / 100, 3) : 1;

    private static void AddInput(PrometheusText text, StatusReport status)
    {
        text.Begin("packets_total", "Packets that were used.");
        foreach (var packets in status.Packets.Where(packets => packets.Outcome == PacketStatus.Used))
        {
            text.AddSample(packets.Count, ProtocolLabel(packets));
        }

        text.Begin("packets_dropped_total", "Packets that were not used, by reason.");
        foreach (var packets in status.Packets.Where(packets => packets.Outcome != PacketStatus.Used))
        {
            text.AddSample(packets.Count, ProtocolLabel(packets), new MetricLabel("reason", packets.Outcome));
        }

        text.Add("kernel_drops_total", "Packets that the kernel dropped because the receive buffer was full.", status.KernelDrops);
        text.Begin("universe_senders", "Senders on a mapped universe.");
        foreach (var universe in status.Universes)
        {
            text.AddSample(universe.Senders.Count, new MetricLabel("universe", $"{universe.Universe}"));
        }

        text.Add("unmapped_universes", "Universes that arrived in the last 10 s and drive nothing.", status.Unmapped.Count);
    }

    /// <summary>The label for Art-Net, for example, is "artnet".</summary>
    private static MetricLabel ProtocolLabel(PacketStatus packets) =>
        new("protocol", packets.Protocol.Replace("-", "", StringComparison.Ordinal).ToLowerInvariant());

    private static void AddShows(PrometheusText text, PlayerStatus player, RecorderStatus recorder)
    {
        text.Begin("show_playing", "1 for the show that is playing or paused, with what started it.");
        if (player is { Show: { } show, By: { } by })
        {
            text.AddSample(1, new MetricLabel("show", show), new MetricLabel("by", by));
        }

        var problemCount = player.Warnings.Count;
        if (player.Error is not null)
        {
            problemCount++;
        }

        text.Add("show_position_seconds", "How far that show is.", player.AtSeconds);
        text.Add("show_frames_dropped_total", "Frames of shows that were left out to keep time.", player.FramesDropped);
        text.Add("show_warnings", "What is wrong with the shows in use.", problemCount);
        text.Add("recording", "1 while a recording is being made.", recorder.Recording);
        text.Add("recording_failed", "1 if the last recording ended early.", recorder.Error is not null);
    }

    private static void AddProcess(PrometheusText text, StatusReport status)
    {
        text.Add("config_applied_total", "Configs applied, with the first.", status.Config.Revision);
        text.Add("uptime_seconds", "Time since the service started.", status.UptimeSeconds);
        text.Add("gc_collections_total", "Garbage collections.", GC.CollectionCount(0));
        text.Add("gc_full_collections_total", "Garbage collections of the whole heap.", GC.CollectionCount(GC.MaxGeneration));
        var survivingBytes = GC.GetGCMemoryInfo(GCKind.FullBlocking).PromotedBytes;
        text.Add("heap_live_bytes", "Managed memory that survived the last full collection.", survivingBytes);
        text.Add("heap_committed_bytes", "The managed heap's size at the last collection.", GC.GetGCMemoryInfo().TotalCommittedBytes);
        text.Add("allocated_bytes_total", "Managed memory allocated.", GC.GetTotalAllocatedBytes(precise: false));
        text.Begin("build_info", "The version, as a label.");
        text.AddSample(1, new MetricLabel("version", status.Version));
    }
}
