using System.CommandLine;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class DoctorCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print the findings as JSON." };
        var command = new Command("doctor", "Check this board against the config. Exits with 1 if the pixels would not work.")
        {
            CommandLine.Config,
            json,
        };
        command.SetAction(
            async (result, _) =>
            {
                var (loader, path) = (CommandLine.Loader(), result.ConfigPath());
                var loaded = loader.LoadFile(path);
                var files = AccessCheck.ForService(loader.Files!, path, Environment.IsPrivilegedProcess);
                var ports = new PortCheck(files);
                List<Finding> findings = loaded.Plan is { } plan
                    ?
                    [
                        .. AccessCheck.OfConfig(path, files),
                        .. DoctorCheck.Of(plan, loader.Board, files, ShowCheck.ForCommand(StateFolder.OfServiceWith(path).Shows), ports),
                    ]
                    : [.. loaded.Errors.Select(error => new Finding(Severity.Fault, "config", $"{path}: {error}"))];
                if (ports.ServiceIsRunning)
                {
                    findings = [.. findings.UnionBy(await ObservedAsync(path), finding => (finding.Message, finding.Place))];
                }

                var report = DoctorReport.Of(findings);
                if (result.GetValue(json))
                {
                    result.PrintJson(report, ApiJson.Default.DoctorReport);
                }
                else
                {
                    Write(findings, configIsValid: loaded.Plan is not null, result.Out());
                }

                return loaded.Plan is null ? CommandException.BadConfig
                    : report.Ok ? 0
                    : 1;
            }
        );
        return command;
    }

    /// <summary>What only the running service can see: its devices' faults, and the packets that come or do not.</summary>
    private static async Task<IEnumerable<Finding>> ObservedAsync(string path)
    {
        try
        {
            var status = await new ServiceClient(path).StatusAsync();

            // A relative path is from the service's folder, which is not known here.
            return Path.IsPathRooted(status.Config.Path) && Path.GetFullPath(status.Config.Path) != Path.GetFullPath(path)
                ? [new Finding(Severity.Unknown, "service", $"The service runs another config, {Words.Printable(status.Config.Path)}.")]
                : status.Findings.Where(finding => finding.Observed).Select(finding => finding.ToFinding());
        }
        catch (CommandException error)
        {
            return [new Finding(Severity.Unknown, "service", "The running service could not be asked what arrives.", error.Message)];
        }
    }

    private static void Write(IReadOnlyList<Finding> findings, bool configIsValid, TextWriter writer)
    {
        var table = new TextTable();
        foreach (var finding in findings)
        {
            table.Add(
                finding.Level >= Severity.Warning ? finding.Level.ToString().ToUpperInvariant() : Words.Kebab(finding.Level),
                finding.Topic,
                finding.Message + (finding.Place is { } place ? $" (line {place.Line})" : "")
            );
            if (finding.Cure.Length > 0)
            {
                table.Add("", "", $"-> {finding.Cure}");
            }
        }

        table.WriteTo(writer);
        var (faults, warnings) = (
            findings.Count(finding => finding.Level == Severity.Fault),
            findings.Count(finding => finding.Level == Severity.Warning)
        );
        writer.WriteLine();
        writer.WriteLine(
            !configIsValid ? $"{Words.Count(faults, "fault")}: this config cannot run. The service uses its last good one, if it has one."
            : faults > 0 ? $"{Words.Count(faults, "fault")}: the pixels would not work."
            : $"No fault was found{(warnings > 0 ? $", but {Words.Count(warnings, "warning")}" : "")}. "
                + "Wiring and power cannot be checked from here."
        );
    }
}
