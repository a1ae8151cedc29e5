using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>The page that a technician reads before patching the console.</summary>
internal static class CheckReport
{
    public const string Indent = "    ";

    public static void Write(BridgePlan plan, Board board, IReadOnlyList<Finding> findings, TextWriter writer)
    {
        var config = plan.Config;
        var ports = ListenerSpec.For(plan)
            .OrderBy(spec => (spec.Ipv6, spec.Transport))
            .Select(spec => $"{Words.Name(spec.Transport)}{(spec.Ipv6 ? " over IPv6" : "")} (UDP {spec.Port})");
        writer.WriteLine($"{config.Name}: {plan.Summary()}");
        writer.WriteLine();
        new TextTable(Indent)
            .Add(
                "Board",
                board.Family != BoardFamily.Unknown
                    ? board.Name
                    : $"{Words.Printable(board.Name)}, so real buses are planned to suit any Pi; "
                        + "for one model, add --board zero2, pi3, pi4 or pi5"
            )
            .Add("Input", $"{Words.List(ports)} on {(config.Interfaces.Count == 0 ? "every interface" : Words.List(config.Interfaces))}")
            .Add(
                "Senders",
                $"highest priority wins, equals merge by {config.Rules.Merge.ToString().ToUpperInvariant()}; "
                    + $"Art-Net counts as priority {config.Rules.ArtNetPriority}"
            )
            .Add(
                "Web page",
                !config.Web.Enabled ? "off"
                    : config.Web.Address is null && !config.IsLoopbackOnly ? $"port {config.Web.Port} of every interface"
                    : $"http://{config.WebEndPoint}/"
            )
            .WriteTo(writer);

        if (plan.Pins is { } pins)
        {
            writer.WriteLine();
            DeviceReport.WritePins(pins, config.AlignLatch, board, writer);
        }

        var showChannels = ShowChannels.Of(plan.Outputs);
        foreach (var output in plan.Outputs)
        {
            writer.WriteLine();
            OutputReport.Write(output, plan.DeviceOf(output), showChannels[output], config.AlignLatch, board, writer);
        }

        writer.WriteLine();
        WriteFindings(
            [.. findings.Where(finding => finding.Level >= Severity.Warning).OrderByDescending(finding => finding.Level)],
            writer
        );
    }

    private static void WriteFindings(Finding[] findings, TextWriter writer)
    {
        foreach (var finding in findings)
        {
            writer.WriteLine($"{finding.Level}: {finding}{(finding.Figures.Length > 0 ? $"\n{Indent}{finding.Figures}" : "")}");
        }

        var faults = Array.FindAll(findings, finding => finding.Level == Severity.Fault);
        var broken = faults.Where(fault => !fault.BlocksInput).SelectMany(fault => fault.Outputs).Distinct().Count();
        writer.WriteLine(
            broken > 0 ? $"The config is valid, but {Words.Count(broken, "output")} will not work on this board."
            : faults.Length > 0 ? $"The config is valid, but this box has {Words.Count(faults.Length, "fault")}."
            : findings.Length > 0 ? $"The config is valid, with {Words.Count(findings.Length, "warning")}."
            : "The config is good."
        );
    }
}
