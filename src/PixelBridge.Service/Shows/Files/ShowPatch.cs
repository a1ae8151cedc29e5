using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

/// <summary>Where one output's row of channels comes from in a show: from show channels, or in a recording from its own feeds.</summary>
internal sealed class ShowPatch
{
    private readonly OutputPlan _output;

    // Each extent's offset is in the output's row.
    private readonly Extent[] _byChannel;
    private readonly Extent[] _byFeed;

    private ShowPatch(OutputPlan output, int[] showChannels)
    {
        _output = output;
        _byChannel =
        [
            .. output.Map.Segments.Zip(
                showChannels,
                (placed, first) => new Extent(first - 1, placed.Segment.Channels, placed.FirstChannel)
            ),
        ];
        _byFeed = [.. output.Map.Segments.SelectMany(placed => placed.Runs).Select(ExtentOf)];
    }

    public static Dictionary<string, ShowPatch> ByOutputName(BridgePlan plan) =>
        ShowChannels.Of(plan.Outputs).ToDictionary(entry => entry.Key.Settings.Name, entry => new ShowPatch(entry.Key, entry.Value));

    /// <summary>A sentence for each output that the show leaves partly or wholly dark.</summary>
    public static string[] Gaps(BridgePlan plan, Show show) =>
        [.. ByOutputName(plan).Values.Select(patch => patch.Gap(show)).OfType<string>()];

    public void Copy(Show show, ReadOnlySpan<byte> frame, Span<byte> channels)
    {
        foreach (var extent in show.IsRecording ? _byFeed : _byChannel)
        {
            show.Index.Copy(frame, extent.Address, channels.Slice(extent.Offset, extent.Length));
        }
    }

    private static Extent ExtentOf(ChannelRun run) => new(FeedTable.AddressOf(run.Feed) + run.Offset, run.Length, run.Target);

    private static string Some(IEnumerable<string> items) => Words.Some(items, 4);

    private static string Channels(Extent extent) => Words.Range(extent.Address + 1, extent.End);

    /// <returns>Null if the show covers the whole output.</returns>
    public string? Gap(Show show)
    {
        var segments = _output.Map.Segments;
        var lacking = Enumerable
            .Range(0, segments.Length)
            .Where(index => show.IsRecording ? segments[index].Runs.Select(ExtentOf).Any(Lacks) : Lacks(_byChannel[index]))
            .ToArray();
        if (lacking.Length == 0)
        {
            return null;
        }

        var which =
            segments.Length == 1 ? "" : $"segment{(lacking.Length == 1 ? "" : "s")} {Some(lacking.Select(index => $"{index + 1}"))} of ";
        var start = $"{ShowName.Quote(show.Name)} does not cover {which}output {Words.Quote(_output.Settings.Name, Limits.NameLength)}";
        if (!show.IsRecording)
        {
            return $"{start}: it has channels {Some(show.Index.Extents.Select(Channels))}, "
                + $"not all of {Some(lacking.Select(index => Channels(_byChannel[index])))}. "
                + "Pixels that it lacks are dark. Check \"showChannel\" against the program that made it.";
        }

        var feeds = segments.SelectMany(placed => placed.Runs).Where(run => Lacks(ExtentOf(run))).Select(run => run.Feed).ToArray();
        var universes = FeedId.UniversesAmong(feeds).Select(number => new Universe(number)).ToArray();
        return $"{start}: it was recorded without {(universes.Length > 0 ? Words.Universes(universes) : "some of its DDP channels")}. "
            + "Pixels that it lacks are dark. Record it again with this patch.";

        bool Lacks(Extent extent) => show.Index.Find(extent.Address, extent.Length).Sum(piece => piece.Length) < extent.Length;
    }
}
