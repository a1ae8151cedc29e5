using System.CommandLine;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class StatusCommand
{
    private static readonly Option<bool> Json = new("--json") { Description = "Print /api/status as it is." };

    public static Command Create()
    {
        var command = new Command("status", "Show the running service's outputs and senders.") { CommandLine.Config, Json };
        command.SetAction((result, _) => RunAsync(result));
        return command;
    }

    private static async Task RunAsync(ParseResult result)
    {
        var service = result.Service();
        var writer = result.Out();
        if (result.GetValue(Json))
        {
            writer.WriteLine(await service.CallAsync(HttpMethod.Get, "/api/status"));
            return;
        }

        var status = await service.StatusAsync();
        var uptime = TimeSpan.FromSeconds(Math.Floor(status.UptimeSeconds));
        writer.WriteLine($"{status.Name}: PixelBridge {status.Version}, up {uptime:c}");
        writer.WriteLine();
        OutputTable(status).WriteTo(writer);
        writer.WriteLine();
        SenderTable(status).WriteTo(writer);
        writer.WriteNotes(Notes(status));
    }

    private static TextTable OutputTable(StatusReport status)
    {
        var table = new TextTable().Add("Output", "State", "Fps in", "Fps out", "Wire limit", "Skipped", "Current");
        foreach (var output in status.Outputs)
        {
            table.Add(
                output.Name,
                output.Dimmer is { Percent: < 100 } dimmer ? $"{output.State}, dimmed to {dimmer.Percent:0.#} %" : output.State,
                $"{output.FpsIn:0}",
                $"{output.FpsOut:0}",
                $"{output.FpsLimit:0}",
                $"{output.FramesSkipped}",
                $"{output.Milliamps / 1000:0.00} A"
            );
        }

        return table;
    }

    private static TextTable SenderTable(StatusReport status)
    {
        var table = new TextTable().Add("Universe", "Protocol", "Address", "Priority", "Rate", "Role", "Name");
        foreach (var universe in status.Universes)
        {
            foreach (var sender in universe.Senders)
            {
                table.Add(
                    $"{universe.Universe}",
                    sender.Protocol,
                    sender.Address,
                    $"{sender.Priority}",
                    $"{sender.PacketsPerSecond:0}/s",
                    sender.Winning ? "winning" : "standby",
                    sender.Name
                );
            }

            if (universe.Senders.Count == 0)
            {
                table.Add($"{universe.Universe}", "-", "no sender");
            }
        }

        if (status.Ddp is { } ddp)
        {
            table.Add("-", "DDP", ddp.Address ?? "no sender");
        }

        return table;
    }

    private static List<string> Notes(StatusReport status)
    {
        var notes = new List<string>();

        // The player's warnings are findings too, but they are printed further down, after the line about the show.
        foreach (var report in status.Findings.ExceptBy(status.Player.Warnings, report => report.Message))
        {
            var finding = report.ToFinding();
            notes.Add($"{finding.Level}: {finding.FullText}");
        }

        // Outputs that are in the same state for the same reason share one line.
        var withAdvice = status.Outputs.Where(HasAdviceBeyondFindings);
        foreach (var names in withAdvice.GroupBy(output => $"{output.Cause} {output.Cure}", output => output.Name))
        {
            notes.Add($"{string.Join(", ", names)}: {names.Key}");
        }

        notes.AddRange(ShowWords.Notes(status.Player, status.Recorder));
        foreach (var unmapped in status.Unmapped)
        {
            notes.Add($"Universe {unmapped.Universe} arrives from {unmapped.Address}, but no output uses it.");
        }

        return notes;
    }

    private static bool HasAdviceBeyondFindings(OutputStatus output) =>
        output.Cure is not null && output.Findings.All(finding => finding.Message != output.Cause);
}
