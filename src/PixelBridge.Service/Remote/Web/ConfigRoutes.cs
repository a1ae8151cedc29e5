using System.Diagnostics;
using System.Net;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Editing;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Health;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Remote.Web;

/// <summary>Reads, checks and saves the config file over HTTP. The file travels as text, so its comments and layout survive.</summary>
internal sealed class ConfigRoutes(ConfigKeeper config, HealthMonitor health)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/config", GetAsync);
        routes.MapPut("/api/config", SaveTextAsync);
        routes.MapPatch("/api/config", http => WithJsonPatchAsync(http, SaveJsonPatchAsync));
        routes.MapPost("/api/config/check", CheckTextAsync);
        routes.MapPatch("/api/config/check", http => WithJsonPatchAsync(http, CheckJsonPatchAsync));
        routes.MapPost("/api/config/revert", RevertAsync);
        routes.MapPost("/api/config/revert/check", CheckRevertAsync);
    }

    /// <summary>Reads the body as a JSON Patch for the handler. It refuses a body that is not one, or that does not fit the file.</summary>
    private static async Task WithJsonPatchAsync(HttpContext http, Func<HttpContext, IReadOnlyList<JsonPatchOperation>, Task> handler)
    {
        var body = ConfigText.Decode(await http.ReadBodyAsync());
        var problems = new Problems();
        var operations = JsonPatchOperation.ReadAll(body, problems);
        if (operations is null)
        {
            await http.Refuse(400, $"The body is not a JSON Patch: {problems.Errors[0]}", problems.Errors);
            return;
        }

        try
        {
            await handler(http, operations);
        }
        catch (JsonPatchException error)
        {
            await http.Refuse(409, error.Message, error.Errors);
        }
    }

    /// <returns>The versions in the If-Match header, or null if the client accepts any version.</returns>
    private static string[]? ExpectedVersions(HttpContext http)
    {
        var header = http.Request.Headers.IfMatch.ToString();
        return header is "" or "*" ? null : header.Split(',', StringSplitOptions.TrimEntries);
    }

    private static Task RefuseAsChanged(HttpContext http) =>
        http.Refuse(412, "The file has been changed by someone else since you loaded it. Load it again, and make your edit in that.");

    private static Task RefuseForErrors(HttpContext http, IReadOnlyList<Problem> errors) =>
        http.Refuse(422, $"The config has {Words.Count(errors.Count, "error")}.", errors);

    private static Task RefuseRevert(HttpContext http) => http.Refuse(409, "There is no earlier version to go back to.");

    /// <summary>A save waits for the disk. It gets a thread of its own, so that the thread pool stays free for other requests.</summary>
    private static async Task<SaveResult> OnOwnThreadAsync(Func<SaveResult> save)
    {
        try
        {
            return await Task.Factory.StartNew(save, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        catch (TaskSchedulerException)
        {
            return new SaveResult.NotPossibleNow("The system is too short of memory or file descriptors to start a thread");
        }
    }

    private Task GetAsync(HttpContext http)
    {
        var file = ConfigFile.Read(config.Path);
        http.Response.Headers.ETag = file.Version;
        return file.WasRead ? http.Text(ConfigText.Decode(file.Bytes)) : http.Refuse(404, file.Error);
    }

    private async Task SaveTextAsync(HttpContext http)
    {
        var bytes = await http.ReadBodyAsync();
        await SaveAsync(http, versions => config.Save(bytes, versions));
    }

    private Task SaveJsonPatchAsync(HttpContext http, IReadOnlyList<JsonPatchOperation> operations) =>
        SaveAsync(http, versions => config.SaveEdit(file => JsonPatch.Apply(file, operations), versions));

    private Task RevertAsync(HttpContext http) =>
        config.RevertTarget is { } earlier ? SaveAsync(http, versions => config.Save(earlier, versions)) : RefuseRevert(http);

    private async Task CheckTextAsync(HttpContext http)
    {
        var bytes = await http.ReadBodyAsync();
        await CheckAsync(http, bytes);
    }

    private Task CheckJsonPatchAsync(HttpContext http, IReadOnlyList<JsonPatchOperation> operations)
    {
        var file = ConfigFile.Read(config.Path);
        if (ExpectedVersions(http) is { } versions && !versions.Contains(file.Version))
        {
            return RefuseAsChanged(http);
        }

        return CheckAsync(http, JsonPatch.Apply(file.Bytes, operations));
    }

    private Task CheckRevertAsync(HttpContext http) => config.RevertTarget is { } earlier ? CheckAsync(http, earlier) : RefuseRevert(http);

    private Task CheckAsync(HttpContext http, byte[] bytes)
    {
        var loaded = config.Loader.Load(bytes);
        return loaded.Plan is { } plan ? AnswerAsync(http, plan, FindingsOf(http, plan)) : RefuseForErrors(http, loaded.Errors);
    }

    /// <param name="save">Makes the save, given the versions of the file that the client expects.</param>
    private async Task SaveAsync(HttpContext http, Func<string[]?, SaveResult> save)
    {
        var versions = ExpectedVersions(http);
        var result = await OnOwnThreadAsync(() => save(versions));
        var answer = result switch
        {
            SaveResult.Saved saved => AnswerSavedAsync(http, saved),
            SaveResult.HasErrors refusal => RefuseForErrors(http, refusal.Errors),
            SaveResult.ChangedMeanwhile => RefuseAsChanged(http),
            SaveResult.NotWritten refusal => http.Refuse(
                507,
                $"The config was not saved or applied: {refusal.Reason}. "
                    + "Check that the disk has room, and that the service may write in the file's folder."
            ),
            SaveResult.NotPossibleNow refusal => http.Refuse(
                503,
                $"The config was not saved or applied: {refusal.Reason}. Try again in a moment."
            ),
            _ => throw new UnreachableException(),
        };
        await answer;
    }

    private Task AnswerSavedAsync(HttpContext http, SaveResult.Saved saved)
    {
        var findings = saved.Warnings.Select(warning => new Finding(Severity.Warning, BoardCheck.ConfigTopic, warning)).ToList();
        try
        {
            findings.AddRange(FindingsOf(http, saved.Plan));
        }
        catch (Exception error)
        {
            // The save has been made, so the answer must be a success whatever happens here.
            var message = $"The config is saved, but it could not be checked against this box: {error.Message}";
            findings.Add(new Finding(Severity.Warning, BoardCheck.ConfigTopic, message));
        }

        http.Response.Headers.ETag = saved.Version;
        return AnswerAsync(http, saved.Plan, findings);
    }

    private List<Finding> FindingsOf(HttpContext http, BridgePlan plan)
    {
        var findings = health.Check(plan);
        var reachedAt = new IPEndPoint(http.Connection.LocalIpAddress!, http.Connection.LocalPort);
        var cutOff = CutOff.Of(plan.Config, reachedAt, findings);
        return [.. SystemCheck.Placed(plan, cutOff), .. findings];
    }

    private Task AnswerAsync(HttpContext http, BridgePlan plan, IReadOnlyList<Finding> findings) =>
        http.Json(PatchReport.Of(plan, config.Loader.Board, findings), ApiJson.Default.PatchReport);
}
