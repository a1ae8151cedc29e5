using System.CommandLine;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Cli.Commands;

internal static class ShowsCommand
{
    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print /api/shows as it is." };
        var command = new Command("shows", "List the running service's shows.") { json, CommandLine.Config };
        command.SetAction(
            async (result, _) =>
            {
                var service = result.Service();
                if (result.GetValue(json))
                {
                    result.Out().WriteLine(await service.CallAsync(HttpMethod.Get, "/api/shows"));
                    return;
                }

                var report = await service.ShowsAsync();
                List(
                    report,
                    ShowWords.Notes(await service.PlayerAsync(HttpMethod.Get), await service.RecorderAsync(HttpMethod.Get)),
                    result.Out()
                );
            }
        );
        return command;
    }

    private static void List(ShowsReport report, IEnumerable<string> notes, TextWriter writer)
    {
        var table = new TextTable().Add("Show", "Length", "Step", "Channels", "Size", "");
        foreach (var show in report.Shows)
        {
            string?[] marks = [show.Recorded ? "recorded" : null, report.Idle.Contains(show.Name) ? "idle" : null];
            table.Add(
                show.Error is null
                    ?
                    [
                        show.Name,
                        ShowWords.Time(show.Seconds),
                        $"{show.StepMs} ms",
                        $"{show.Channels:N0}",
                        ShowWords.Size(show.Bytes),
                        string.Join(", ", marks.OfType<string>()),
                    ]
                    : [show.Name, "-", "-", "-", "-", "cannot be played"]
            );
        }

        if (report.Shows.Count == 0)
        {
            writer.WriteLine($"There are no shows in {report.Folder}. Upload one on the web page, or make one with 'pixelbridge record'.");
        }
        else
        {
            writer.WriteLine($"{Words.Count(report.Shows.Count, "show")} in {report.Folder}:\n");
            table.WriteTo(writer);
        }

        var troubles = report.Shows.SelectMany(show => show.Error is { } error ? [error] : show.Warnings.Take(1));
        var missing = report.Idle.Except(report.Shows.Select(show => show.Name));
        writer.WriteNotes([.. notes.Union(troubles).Union(missing.Select(name => ShowException.Missing(name, report.Folder).Message))]);
    }
}
