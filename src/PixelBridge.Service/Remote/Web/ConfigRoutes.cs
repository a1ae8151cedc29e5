using System.Net;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Editing;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Remote.Web;

/// <summary>The config file over HTTP. It travels as text, so comments and layout survive.</summary>
internal sealed class ConfigRoutes(ConfigKeeper config, Verdict verdict)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/config", Get);
        routes.MapPut("/api/config", PutAsync);
        routes.MapPatch("/api/config", http => WithPatchAsync(http, edit => Save(http, edit)));
        routes.MapPost("/api/config/check", CheckAsync);
        routes.MapPatch("/api/config/check", http => WithPatchAsync(http, edit => Check(http, edit)));
        routes.MapPost("/api/config/revert", http => WithEarlier(http, earlier => Save(http, _ => earlier)));
        routes.MapPost("/api/config/revert/check", http => WithEarlier(http, earlier => Answer(http, config.Loader.Load(earlier))));
    }

    private static async Task WithPatchAsync(HttpContext http, Func<Func<byte[]?, byte[]>, Task> use)
    {
        var problems = new Problems();
        if (Operation.ReadAll(ConfigText.Decode(await http.ReadBodyAsync()), problems) is not { } operations)
        {
            await http.Refuse(400, $"The body is not a JSON Patch: {problems.Errors[0]}", problems.Errors);
            return;
        }

        try
        {
            await use(file => ConfigPatch.Apply(file, operations));
        }
        catch (PatchException error)
        {
            await http.Refuse(409, error.Message, error.Errors);
        }
    }

    private static string[]? ExpectedVersions(HttpContext http) =>
        http.Request.Headers.IfMatch.ToString() is { Length: > 0 } and not "*" and var tags
            ? tags.Split(',', StringSplitOptions.TrimEntries)
            : null;

    private static Task RefuseAsChanged(HttpContext http) =>
        http.Refuse(412, "The file has been changed by someone else since you loaded it. Load it again, and make your edit in that.");

    private Task Get(HttpContext http)
    {
        var bytes = PlanLoader.ReadFile(config.Path, out var error);
        http.Response.Headers.ETag = ConfigKeeper.VersionOf(bytes);
        return bytes is null ? http.Refuse(404, error!) : http.Text(ConfigText.Decode(bytes));
    }

    private async Task PutAsync(HttpContext http)
    {
        var bytes = await http.ReadBodyAsync();
        await Save(http, _ => bytes);
    }

    private async Task CheckAsync(HttpContext http) => await Answer(http, config.Loader.Load(await http.ReadBodyAsync()));

    private Task Check(HttpContext http, Func<byte[]?, byte[]> edit)
    {
        var file = PlanLoader.ReadFile(config.Path, out _);
        return ExpectedVersions(http)?.Contains(ConfigKeeper.VersionOf(file)) == false
            ? RefuseAsChanged(http)
            : Answer(http, config.Loader.Load(edit(file)));
    }

    private Task WithEarlier(HttpContext http, Func<byte[], Task> use) =>
        config.RevertTarget is { } earlier ? use(earlier) : http.Refuse(409, "There is no earlier version to go back to.");

    private Task Save(HttpContext http, Func<byte[]?, byte[]> edit)
    {
        try
        {
            if (config.Save(edit, ExpectedVersions(http)) is not var (result, version))
            {
                return RefuseAsChanged(http);
            }

            http.Response.Headers.ETag = result.Plan is null ? default : version;
            return Answer(http, result);
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            return http.Refuse(
                507,
                $"The config was not saved or applied: {error.Message.TrimEnd('.')}. "
                    + "Check that the disk has room, and that the service may write in the file's folder."
            );
        }
    }

    private Task Answer(HttpContext http, LoadResult result)
    {
        if (result.Plan is not { } plan)
        {
            return http.Refuse(422, $"The config has {Words.Count(result.Errors.Count, "error")}.", result.Errors);
        }

        var findings = verdict.Examine(plan);
        var cutOff = CutOff.Of(plan.Config, new IPEndPoint(http.Connection.LocalIpAddress!, http.Connection.LocalPort), findings);
        return http.Json(
            PatchReport.Of(plan, config.Loader.Board, [.. SystemCheck.Placed(plan, cutOff), .. findings]),
            ApiJson.Default.PatchReport
        );
    }
}
