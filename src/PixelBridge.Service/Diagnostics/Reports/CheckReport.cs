using PixelBridge.Output.Boards;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Diagnostics.Reports;

/// <summary>Writes the check command's report, which a technician reads before patching the console.</summary>
internal static class CheckReport
{
    public const string Indent = "    ";

    public static void Write(BridgePlan plan, Board board, IReadOnlyList<Finding> findings, TextWriter writer)
    {
        var config = plan.Config;
        writer.WriteLine($"{config.Name}: {plan.Summary()}");
        writer.WriteLine();
        new TextTable(Indent)
            .Add("Board", DescribeBoard(board))
            .Add("Input", DescribeInput(plan))
            .Add("Senders", DescribeMerging(config))
            .Add("Web page", DescribeWebPage(config))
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
            OutputReport.Write(output, plan, showChannels[output], board, writer);
        }

        writer.WriteLine();
        var problems = findings.Where(finding => finding.Level >= Severity.Warning).OrderByDescending(finding => finding.Level).ToArray();
        WriteProblems(problems, writer);
        writer.WriteLine(Conclusion(problems));
    }

    private static string DescribeBoard(Board board) =>
        board.Family == BoardFamily.Unknown
            ? $"{Words.Printable(board.Name)}, so real buses are planned to suit any Pi; for one model, add --board zero2, pi3, pi4 or pi5"
            : board.Name;

    private static string DescribeInput(BridgePlan plan)
    {
        var listeners = ListenerSpec.For(plan).OrderBy(listener => listener.Ipv6).ThenBy(listener => listener.Transport);
        var interfaces = plan.Config.Interfaces.Count == 0 ? "every interface" : Words.List(plan.Config.Interfaces);
        return $"{Words.List(listeners.Select(DescribeListener))} on {interfaces}";
    }

    private static string DescribeListener(ListenerSpec listener)
    {
        var overIpv6 = listener.Ipv6 ? " over IPv6" : "";
        return $"{Words.Name(listener.Transport)}{overIpv6} (UDP {listener.Port})";
    }

    private static string DescribeMerging(BridgeConfig config)
    {
        var merge = config.Rules.Merge.ToString().ToUpperInvariant();
        return $"highest priority wins, equals merge by {merge}; Art-Net counts as priority {config.Rules.ArtNetPriority}";
    }

    private static string DescribeWebPage(BridgeConfig config)
    {
        if (!config.Web.Enabled)
        {
            return "off";
        }

        var isOnEveryInterface = config.Web.Address is null && !config.IsLoopbackOnly;
        return isOnEveryInterface ? $"port {config.Web.Port} of every interface" : $"http://{config.WebEndPoint}/";
    }

    private static void WriteProblems(Finding[] problems, TextWriter writer)
    {
        foreach (var finding in problems)
        {
            writer.WriteLine($"{finding.Level}: {finding}");
            if (finding.Figures.Length > 0)
            {
                writer.WriteLine(Indent + finding.Figures);
            }
        }
    }

    private static string Conclusion(Finding[] problems)
    {
        var faults = Array.FindAll(problems, finding => finding.Level == Severity.Fault);
        var brokenOutputs = faults.Where(fault => !fault.BlocksInput).SelectMany(fault => fault.Outputs).Distinct().Count();
        if (brokenOutputs > 0)
        {
            return $"The config is valid, but {Words.Count(brokenOutputs, "output")} will not work on this board.";
        }

        if (faults.Length > 0)
        {
            return $"The config is valid, but this box has {Words.Count(faults.Length, "fault")}.";
        }

        return problems.Length > 0 ? $"The config is valid, with {Words.Count(problems.Length, "warning")}." : "The config is good.";
    }
}
