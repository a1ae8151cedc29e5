using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Status;

/// <param name="Ok">Whether none of the findings is a fault.</param>
internal sealed record DoctorReport(bool Ok, IReadOnlyList<FindingReport> Findings)
{
    public static DoctorReport Of(IReadOnlyList<Finding> findings) =>
        new(findings.All(finding => finding.Level != Severity.Fault), [.. findings.Select(FindingReport.Of)]);
}

/// <summary>A <see cref="Finding"/> in the form that the API sends.</summary>
/// <param name="Line">The line of the config that the finding is about, or 0 if it is about no line.</param>
/// <param name="NeedsSetup">Whether 'pixelbridge setup' and a reboot would cure the problem.</param>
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

    /// <summary>Gives the reports of the warnings and faults among these findings.</summary>
    public static FindingReport[] Troubles(IEnumerable<Finding> findings) =>
        [.. findings.Where(finding => finding.Level >= Severity.Warning).Select(Of)];

    /// <summary>Turns a report that has come from the service back into a finding, so that a command can print it.</summary>
    public Finding ToFinding() =>
        new(Enum.Parse<Severity>(Level, ignoreCase: true), Topic, Message, Cure)
        {
            Outputs = Outputs,
            Place = Line > 0 ? new Place(Line, Path) : null,
            Observed = Observed,
        };
}
