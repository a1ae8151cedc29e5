using PixelBridge.Service.Doctor;
using PixelBridge.Service.Text;

namespace PixelBridge.Service.Status;

internal sealed record DoctorReport(bool Ok, IReadOnlyList<FindingReport> Findings)
{
    public static DoctorReport Of(IReadOnlyList<Finding> findings) =>
        new(
            findings.All(finding => finding.Level != Severity.Fault),
            [.. findings.Select(finding => new FindingReport(Words.Kebab(finding.Level), finding.Topic, finding.Message, finding.Cure))]
        );
}

internal sealed record FindingReport(string Level, string Topic, string Message, string Cure);
