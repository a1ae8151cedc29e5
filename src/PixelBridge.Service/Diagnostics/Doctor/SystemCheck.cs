using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Network;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>
/// All that can be said of a config without running it or touching a bus. check, doctor, the editor and the running service start
/// from this one list, so none of them can miss what another finds.
/// </summary>
internal static class SystemCheck
{
    /// <summary>For a board that this machine is not.</summary>
    public static IReadOnlyList<Finding> OnPaper(BridgePlan plan, Board board) =>
        Placed(plan, [.. BoardCheck.OnPaper(plan, board), .. NetworkCheck.OnPaper(plan)]);

    public static IReadOnlyList<Finding> Of(BridgePlan plan, Board board, SystemFiles files, ShowCheck shows, PortCheck? ports = null)
    {
        var links = Link.TryReadAll(out var failure);
        return Placed(
            plan,
            [
                .. BoardCheck.Of(plan, board, files),
                .. links is null ? [NetworkFindings.Unlisted(failure!), .. NetworkCheck.OnPaper(plan)] : NetworkCheck.Of(plan, links, files),
                .. (ports ?? new PortCheck(files)).Of(plan, links),
                .. shows.Of(plan, files),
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
                            : finding is { Outputs: [var output], BlocksInput: false } ? plan.OutputPlaces.GetValueOrDefault(output)
                            : null
                        ),
                }
            ),
        ];
}
