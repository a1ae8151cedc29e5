using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Files;

/// <summary>
/// Says where one output's channels lie in a show. A sequence from another program is one row of channels, in which each segment has a
/// show channel. A recording is addressed as the console was, by universe and DDP channel.
/// </summary>
internal sealed class ShowPatch
{
    private const int MostItemsNamed = 4;

    private readonly OutputPlan _output;
    private readonly PlacedSegment[] _segments;

    // In both of these, an extent's address is in the show, and its offset is in the output's row of channels.
    private readonly Extent[] _inSequence;
    private readonly Extent[] _inRecording;

    /// <param name="showChannels">Each segment's first channel in a sequence, counted from 1.</param>
    private ShowPatch(OutputPlan output, int[] showChannels)
    {
        _output = output;
        _segments = output.Map.Segments;
        _inSequence =
        [
            .. _segments.Zip(showChannels, (placed, first) => new Extent(first - 1, placed.Segment.Channels, placed.FirstChannel)),
        ];
        _inRecording = [.. _segments.SelectMany(placed => placed.Runs).Select(InRecording)];
    }

    /// <summary>The length of the output's row of channels.</summary>
    public int Channels => _output.Map.Channels;

    public static Dictionary<string, ShowPatch> ByOutputName(BridgePlan plan) =>
        ShowChannels.Of(plan.Outputs).ToDictionary(entry => entry.Key.Settings.Name, entry => new ShowPatch(entry.Key, entry.Value));

    /// <summary>Gives a sentence for each output that the show leaves partly or wholly dark.</summary>
    public static string[] Gaps(BridgePlan plan, Show show) =>
        [.. ByOutputName(plan).Values.Select(patch => patch.Gap(show)).OfType<string>()];

    /// <summary>Copies the output's part of a show's frame into its row of channels. Channels that the show lacks become dark.</summary>
    public void Copy(Show show, ReadOnlySpan<byte> frame, Span<byte> channels)
    {
        var extents = show.IsRecording ? _inRecording : _inSequence;
        foreach (var extent in extents)
        {
            show.Index.Copy(frame, extent.Address, channels.Slice(extent.Offset, extent.Length));
        }
    }

    /// <returns>The level of the output's dimmer in this frame, or null unless the show is a recording that has it.</returns>
    public byte? RecordedFader(Show show, ReadOnlySpan<byte> frame) => show.RecordedLevel(_output.Settings.Dimmer, frame);

    /// <returns>A sentence that says what the show lacks, or null if it covers the whole output.</returns>
    public string? Gap(Show show)
    {
        var lacking = Enumerable.Range(0, _segments.Length).Where(segment => LacksSegment(show, segment)).ToArray();
        if (lacking.Length == 0)
        {
            return null;
        }

        var start = $"{ShowName.Quote(show.Name)} does not cover {Describe(lacking)}";
        if (show.IsRecording)
        {
            return $"{start}: it was recorded without {DescribeFeedsNotIn(show)}. "
                + "Pixels that it lacks are dark. Record it again with this patch.";
        }

        var has = Words.Some(show.Index.Extents.Select(ChannelRange), MostItemsNamed);
        var needs = Words.Some(lacking.Select(segment => ChannelRange(_inSequence[segment])), MostItemsNamed);
        return $"{start}: it has channels {has}, not all of {needs}. "
            + "Pixels that it lacks are dark. Check \"showChannel\" against the program that made it.";
    }

    private static Extent InRecording(ChannelRun run) => new(FeedTable.AddressOf(run.Feed) + run.Offset, run.Length, run.Target);

    private static string ChannelRange(Extent extent) => Words.Range(extent.Address + 1, extent.End);

    private static bool Lacks(Show show, Extent extent) =>
        show.Index.Find(extent.Address, extent.Length).Sum(piece => piece.Length) < extent.Length;

    private bool LacksSegment(Show show, int segment) =>
        show.IsRecording ? _segments[segment].Runs.Any(run => Lacks(show, InRecording(run))) : Lacks(show, _inSequence[segment]);

    /// <summary>For example: segments 2 and 3 of output "arch".</summary>
    private string Describe(int[] segments)
    {
        var output = $"output {Words.Quote(_output.Settings.Name, Limits.NameLength)}";
        if (_segments.Length == 1)
        {
            return output;
        }

        var noun = segments.Length == 1 ? "segment" : "segments";
        var numbers = Words.Some(segments.Select(index => $"{index + 1}"), MostItemsNamed);
        return $"{noun} {numbers} of {output}";
    }

    private string DescribeFeedsNotIn(Show recording)
    {
        var feeds = _segments.SelectMany(placed => placed.Runs).Where(run => Lacks(recording, InRecording(run))).Select(run => run.Feed);
        var universes = FeedId.UniversesAmong(feeds).Select(number => new Universe(number)).ToArray();
        return universes.Length > 0 ? Words.Universes(universes) : "some of its DDP channels";
    }
}
