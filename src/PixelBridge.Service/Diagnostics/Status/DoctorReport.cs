using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Status;

internal sealed record DoctorReport(bool Ok, IReadOnlyList<FindingReport> Findings)
{
    public static DoctorReport Of(IReadOnlyList<Finding> findings) =>
        new(findings.All(finding => finding.Level != Severity.Fault), [.. findings.Select(FindingReport.Of)]);
}

/// <param name="Line">Of the config; 0 when it is about none.</param>
/// <param name="NeedsSetup">'pixelbridge setup' and a reboot cure it.</param>
internal sealed record FindingReport(
    string Level,
    string Topic,
    string Message,
    string Cure,
    IReadOnlyList<string> Outputs,
    int Line,
    string Path,
    bool Observed,
    bool NeedsSetup
)
{
    public static FindingReport Of(Finding finding) =>
        new(
            Words.Kebab(finding.Level),
            finding.Topic,
            finding.Message,
            finding.Cure,
            finding.Outputs,
            finding.Place?.Line ?? 0,
            finding.Place?.Path ?? "",
            finding.Observed,
            finding.BootChanges.Count > 0
        );

    public static FindingReport[] Troubles(IEnumerable<Finding> findings) =>
        [.. findings.Where(finding => finding.Level >= Severity.Warning).Select(Of)];

    public Finding ToFinding() =>
        new(Enum.Parse<Severity>(Level, ignoreCase: true), Topic, Message, Cure)
        {
            Outputs = Outputs,
            Place = Line > 0 ? new Place(Line, Path) : null,
            Observed = Observed,
        };
}
