using System.CommandLine;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class StatusCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print /api/status as it is." };
        var command = new Command("status", "Show the running service's outputs and senders.") { CommandLine.Config, json };
        command.SetAction(
            async (result, _) =>
            {
                if (result.GetValue(json))
                {
                    result.Out().WriteLine(await result.Service().CallAsync(HttpMethod.Get, "/api/status"));
                    return;
                }

                Write(await result.Service().StatusAsync(), result.Out());
            }
        );
        return command;
    }

    private static void Write(StatusReport status, TextWriter writer)
    {
        writer.WriteLine($"{status.Name}: PixelBridge {status.Version}, up {TimeSpan.FromSeconds(Math.Floor(status.UptimeSeconds)):c}");
        writer.WriteLine();
        var outputs = new TextTable().Add("Output", "State", "Fps in", "Fps out", "Wire limit", "Skipped", "Current");
        foreach (var output in status.Outputs)
        {
            outputs.Add(
                output.Name,
                output.Dimmer is { Percent: < 100 } dimmer ? $"{output.State}, dimmed to {dimmer.Percent:0.#} %" : output.State,
                $"{output.FpsIn:0}",
                $"{output.FpsOut:0}",
                $"{output.FpsLimit:0}",
                $"{output.FramesSkipped}",
                $"{output.Milliamps / 1000:0.00} A"
            );
        }

        outputs.WriteTo(writer);
        writer.WriteLine();
        var senders = new TextTable().Add("Universe", "Protocol", "Address", "Priority", "Rate", "Role", "Name");
        foreach (var universe in status.Universes)
        {
            foreach (var sender in universe.Senders)
            {
                senders.Add(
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
                senders.Add($"{universe.Universe}", "-", "no sender");
            }
        }

        if (status.Ddp is { } ddp)
        {
            senders.Add("-", "DDP", ddp.Address ?? "no sender");
        }

        senders.WriteTo(writer);
        string[] notes =
        [
            .. status
                .Findings.ExceptBy(status.Player.Warnings, finding => finding.Message)
                .Select(finding => finding.ToFinding())
                .Select(finding => $"{finding.Level}: {finding.FullText}"),
            .. status
                .Outputs.Where(output => output.Cure is not null && output.Findings.All(finding => finding.Message != output.Cause))
                .GroupBy(output => $"{output.Cause} {output.Cure}", output => output.Name)
                .Select(names => $"{string.Join(", ", names)}: {names.Key}"),
            .. ShowWords.Notes(status.Player, status.Recorder),
            .. status.Unmapped.Select(sender => $"Universe {sender.Universe} arrives from {sender.Address}, but no output uses it."),
        ];
        writer.WriteNotes(notes);
    }
}
