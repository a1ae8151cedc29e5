using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>
/// All that can be said of a config without running it or touching a bus. check, doctor, the editor and the running service start
/// from this one list, so none of them can miss what another finds.
/// </summary>
internal static class Exam
{
    /// <summary>For a board that this machine is not.</summary>
    public static IReadOnlyList<Finding> OnPaper(BridgePlan plan, Board board) =>
        Placed(plan, [.. BoardExam.OnPaper(plan, board), .. NetworkExam.OnPaper(plan)]);

    public static IReadOnlyList<Finding> Of(BridgePlan plan, Board board, SystemFiles files, string usualShows, PortExam? ports = null)
    {
        var links = Link.TryReadAll(out var failure);
        return Placed(
            plan,
            [
                .. BoardExam.Of(plan, board, files),
                .. links is null ? [NetworkFindings.Unlisted(failure!), .. NetworkExam.OnPaper(plan)] : NetworkExam.Of(plan, links, files),
                .. (ports ?? new PortExam(files)).Of(plan, links),
                .. ShowExam.Of(plan, usualShows, files),
            ]
        );
    }

    /// <summary>Gives each finding the line that the editor is to mark: that of its key, else of the one output that it is about.</summary>
    public static IReadOnlyList<Finding> Placed(BridgePlan plan, IEnumerable<Finding> findings) =>
        [
            .. findings.Select(finding =>
                finding with
                {
                    Place =
                        finding.Place
                        ?? (
                            finding.Key is { } key ? plan.KeyPlaces.GetValueOrDefault(key.Name)
                            : finding is { Outputs: [var output], Starves: false } ? plan.OutputPlaces.GetValueOrDefault(output)
                            : null
                        ),
                }
            ),
        ];
}
