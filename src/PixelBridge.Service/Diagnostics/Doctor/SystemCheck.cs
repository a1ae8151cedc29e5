using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>
/// Runs every check that can be made without running the config or touching a bus. The check and doctor commands, the page's editor
/// and the running service all start from this one list, so none of them can miss what another finds.
/// </summary>
internal static class SystemCheck
{
    private const string Topic = "system";

    /// <summary>The checks have at most this many files and sockets open at once.</summary>
    private const int DescriptorsNeeded = 3;

    /// <summary>Checks a config that will run on another machine, of which only the model is known.</summary>
    public static IReadOnlyList<Finding> ForOtherMachine(BridgePlan plan, Board board) =>
        Finish(plan, [.. BoardCheck.ForOtherMachine(plan, board), .. NetworkCheck.OfConfigAlone(plan)]);

    /// <summary>
    /// Checks a config against this machine. If the machine's files cannot be read, a finding says so, and nothing is thrown.
    /// </summary>
    public static IReadOnlyList<Finding> Of(BridgePlan plan, Board board, SystemFiles files, ShowCheck shows, PortCheck? ports = null)
    {
        // With no descriptor to spare, every file seems to be missing, and the checks would report faults that are not there.
        if (!Descriptors.HasSpare(DescriptorsNeeded))
        {
            return WithoutReadingFiles(plan, board, "too many files are open");
        }

        try
        {
            return Finish(plan, CheckThisMachine(plan, board, files, shows, ports ?? new PortCheck(files)));
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            return WithoutReadingFiles(plan, board, $"a file cannot be read ({Words.Printable(error.Message.TrimEnd('.'))})");
        }
    }

    /// <summary>Gives each finding the place in the config file that the editor is to mark.</summary>
    public static IReadOnlyList<Finding> Placed(BridgePlan plan, IEnumerable<Finding> findings) =>
        [.. findings.Select(finding => finding with { Place = PlaceOf(finding, plan) })];

    private static List<Finding> CheckThisMachine(BridgePlan plan, Board board, SystemFiles files, ShowCheck shows, PortCheck ports)
    {
        var findings = BoardCheck.Of(plan, board, files).ToList();
        var links = Link.TryReadAll(out var failure);
        if (links is null)
        {
            findings.Add(NetworkFindings.InterfacesNotListed(failure!));
            findings.AddRange(NetworkCheck.OfConfigAlone(plan));
        }
        else
        {
            findings.AddRange(NetworkCheck.Of(plan, links, files));
        }

        findings.AddRange(ports.Of(plan, links));
        findings.AddRange(shows.Of(plan, files));
        return findings;
    }

    private static IReadOnlyList<Finding> WithoutReadingFiles(BridgePlan plan, Board board, string reason)
    {
        var notChecked = new Finding(
            Severity.Unknown,
            Topic,
            $"The devices, boot files, network and shows cannot be checked now, because {reason}."
        );
        return Finish(plan, [notChecked, .. BoardCheck.OfConfigAlone(plan, board), .. NetworkCheck.OfConfigAlone(plan)]);
    }

    private static IReadOnlyList<Finding> Finish(BridgePlan plan, IEnumerable<Finding> findings) =>
        FindingList.WithoutRepeats(Placed(plan, findings));

    private static Place? PlaceOf(Finding finding, BridgePlan plan)
    {
        if (finding.Place is not null)
        {
            return finding.Place;
        }

        if (finding.Key is { } key)
        {
            return plan.KeyPlaces.GetValueOrDefault(key.Name);
        }

        // A problem that keeps data from an output, such as a port in use, is not a mistake in that output's lines.
        return finding is { Outputs: [var output], BlocksInput: false } ? plan.OutputPlaces.GetValueOrDefault(output) : null;
    }
}
