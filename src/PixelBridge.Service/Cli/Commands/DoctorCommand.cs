using System.CommandLine;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class DoctorCommand
{
    private const string ServiceTopic = "service";

    private static readonly Option<bool> Json = new("--json") { Description = "Print the findings as JSON." };

    public static Command Create()
    {
        var command = new Command("doctor", "Check this board against the config. Exits with 1 if the pixels would not work.")
        {
            CommandLine.Config,
            Json,
        };
        command.SetAction((result, _) => RunAsync(result));
        return command;
    }

    private static async Task<int> RunAsync(ParseResult result)
    {
        var path = result.ConfigPath();
        var loader = CommandLine.Loader();
        var loaded = loader.LoadFile(path);
        if (loaded.Plan is not { } plan)
        {
            var errors = loaded.Errors.Select(error => new Finding(Severity.Fault, BoardCheck.ConfigTopic, $"{path}: {error}")).ToArray();
            var faults = Words.Count(errors.Length, "fault");
            Print(result, errors, $"{faults}: this config cannot run. The service uses its last good one, if it has one.");
            return CommandException.BadConfig;
        }

        var findings = await CheckAsync(plan, loader, path);
        Print(result, findings, Conclusion(findings));
        return DoctorReport.Of(findings).Ok ? 0 : 1;
    }

    private static async Task<IReadOnlyList<Finding>> CheckAsync(BridgePlan plan, PlanLoader loader, string path)
    {
        var files = AccessCheck.ForService(loader.Files!, path, Environment.IsPrivilegedProcess);
        var ports = new PortCheck(files);
        var serviceIsRunning = ports.IsServiceRunning(plan);
        var fromService = serviceIsRunning ? await AskServiceAsync(plan, path) : new ServiceAnswer([]);
        var showsFolder = fromService.ShowsFolder ?? StateFolder.OfServiceWith(path).Shows;
        Finding[] predicted =
        [
            .. AccessCheck.OfConfig(path, files),
            .. SystemCheck.Of(plan, loader.Board, files, ShowCheck.ForCommand(showsFolder), ports),
            .. HardwareCheck.Of(plan, loader.Board, files, serviceIsRunning),
        ];
        return FindingList.Merge(predicted, fromService.Findings);
    }

    /// <summary>Asks for what only the running service can see, such as its devices' faults and which packets arrive.</summary>
    private static async Task<ServiceAnswer> AskServiceAsync(BridgePlan plan, string path)
    {
        var service = new ServiceClient(path);
        StatusReport status;
        try
        {
            status = await service.StatusAsync();
        }
        catch (CommandException error)
        {
            const string Message = "The running service could not be asked what arrives.";
            return new ServiceAnswer([new Finding(Severity.Unknown, ServiceTopic, Message, error.Message)]);
        }

        // A relative path cannot be compared, because it starts from the service's working folder, which is not known here.
        var servicePath = status.Config.Path;
        if (Path.IsPathRooted(servicePath) && Path.GetFullPath(servicePath) != Path.GetFullPath(path))
        {
            var message = $"The service runs another config, {Words.Printable(servicePath)}.";
            return new ServiceAnswer([new Finding(Severity.Unknown, ServiceTopic, message)]);
        }

        var observed = status.Findings.Where(finding => finding.Observed).Select(finding => finding.ToFinding());
        var needsShowsFolder = plan.Config.Shows.Folder is null && plan.Config.Shows.Idle.Count > 0;
        return new ServiceAnswer([.. observed], needsShowsFolder ? await AskForShowsFolderAsync(service) : null);
    }

    /// <summary>
    /// A service that was started by hand may have another state folder than this command. Looking in ours would report shows as
    /// missing from a folder that the service never uses.
    /// </summary>
    private static async Task<string?> AskForShowsFolderAsync(ServiceClient service)
    {
        try
        {
            var shows = await service.ShowsAsync();
            return shows.Folder;
        }
        catch (CommandException)
        {
            return null;
        }
    }

    private static void Print(ParseResult result, IReadOnlyList<Finding> findings, string conclusion)
    {
        if (result.GetValue(Json))
        {
            result.PrintJson(DoctorReport.Of(findings), ApiJson.Default.DoctorReport);
            return;
        }

        var table = new TextTable();
        foreach (var finding in findings)
        {
            var level = finding.Level >= Severity.Warning ? finding.Level.ToString().ToUpperInvariant() : Words.Kebab(finding.Level);
            var message = finding.Place is { } place ? $"{finding.Message} (line {place.Line})" : finding.Message;
            table.Add(level, finding.Topic, message);
            if (finding.Cure.Length > 0)
            {
                table.Add("", "", $"-> {finding.Cure}");
            }
        }

        var writer = result.Out();
        table.WriteTo(writer);
        writer.WriteLine();
        writer.WriteLine(conclusion);
    }

    private static string Conclusion(IReadOnlyList<Finding> findings)
    {
        var faults = findings.Count(finding => finding.Level == Severity.Fault);
        if (faults > 0)
        {
            return $"{Words.Count(faults, "fault")}: the pixels would not work.";
        }

        var warnings = findings.Count(finding => finding.Level == Severity.Warning);
        var butWarnings = warnings > 0 ? $", but {Words.Count(warnings, "warning")}" : "";
        return $"No fault was found{butWarnings}. Wiring and power cannot be checked from here.";
    }

    /// <param name="ShowsFolder">The folder in which the service looks for shows, if it was asked and has said.</param>
    private sealed record ServiceAnswer(IReadOnlyList<Finding> Findings, string? ShowsFolder = null);
}
