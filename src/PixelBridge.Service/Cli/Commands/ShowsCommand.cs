using System.CommandLine;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Cli.Commands;

internal static class ShowsCommand
{
    private static readonly Option<bool> Json = new("--json") { Description = "Print /api/shows as it is." };

    public static Command Create()
    {
        var command = new Command("shows", "List the running service's shows.") { Json, CommandLine.Config };
        command.SetAction((result, _) => RunAsync(result));
        return command;
    }

    private static async Task RunAsync(ParseResult result)
    {
        var service = result.Service();
        var writer = result.Out();
        if (result.GetValue(Json))
        {
            writer.WriteLine(await service.CallAsync(HttpMethod.Get, "/api/shows"));
            return;
        }

        var report = await service.ShowsAsync();
        var player = await service.PlayerAsync(HttpMethod.Get);
        var recorder = await service.RecorderAsync(HttpMethod.Get);
        WriteList(report, writer);
        writer.WriteNotes([.. ShowWords.Notes(player, recorder).Union(Problems(report))]);
    }

    private static void WriteList(ShowsReport report, TextWriter writer)
    {
        if (report.Shows.Count == 0)
        {
            writer.WriteLine($"There are no shows in {report.Folder}. Upload one on the web page, or make one with 'pixelbridge record'.");
            return;
        }

        writer.WriteLine($"{Words.Count(report.Shows.Count, "show")} in {report.Folder}:");
        writer.WriteLine();
        var table = new TextTable().Add("Show", "Length", "Step", "Channels", "Size", "");
        foreach (var show in report.Shows)
        {
            table.Add(Row(show, isIdle: report.Idle.Contains(show.Name)));
        }

        table.WriteTo(writer);
    }

    private static string[] Row(ShowEntry show, bool isIdle)
    {
        if (show.Error is not null)
        {
            return [show.Name, "-", "-", "-", "-", "cannot be played"];
        }

        var marks = new List<string>();
        if (show.Recorded)
        {
            marks.Add("recorded");
        }

        if (isIdle)
        {
            marks.Add("idle");
        }

        var length = ShowWords.Time(show.Seconds);
        return [show.Name, length, $"{show.StepMs} ms", $"{show.Channels:N0}", ShowWords.Size(show.Bytes), string.Join(", ", marks)];
    }

    /// <summary>Gives the first problem of each show, and a line for each show of the idle list that is missing.</summary>
    private static IEnumerable<string> Problems(ShowsReport report)
    {
        foreach (var show in report.Shows)
        {
            if (show.Error is { } error)
            {
                yield return error;
            }
            else if (show.Warnings is [var firstWarning, ..])
            {
                yield return firstWarning;
            }
        }

        foreach (var name in report.Idle.Except(report.Shows.Select(show => show.Name)))
        {
            yield return ShowException.Missing(name, report.Folder).Message;
        }
    }
}
