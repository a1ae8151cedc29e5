using System.Text.Json.Nodes;
using PixelBridge.Service.Config.Editing;
using PixelBridge.Service.Config.Forms;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Status;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Tests.OpenApi;

/// <summary>
/// What a route's handler cannot tell the generator. Its path, method and need of the token come from the service itself.
/// </summary>
/// <param name="Answer">The record that a success holds, or its media type; null for 204.</param>
/// <param name="Refusals">The statuses that come with a <see cref="Refusal"/>, other than the token's.</param>
internal sealed record Route(string Id, string Summary, object? Answer, params int[] Refusals)
{
    public (string MediaType, JsonObject Schema)? Body { get; init; }

    public string[] Query { get; init; } = [];

    public bool HeedsVersion => Refusals.Contains(412);
}

internal static class Routes
{
    public const string Json = "application/json";

    private const string Text = "text/plain";
    private const string Bytes = "application/octet-stream";

    private static readonly (string, JsonObject) ConfigText = (
        Text,
        new() { ["type"] = "string", ["description"] = "JSON, with any comments." }
    );

    private static readonly (string, JsonObject) Patch = (
        "application/json-patch+json",
        Schema(
            $$"""
            {
              "type": "array",
              "maxItems": {{JsonPatchOperation.MostInOneRequest}},
              "items": {
                "type": "object",
                "required": ["op", "path"],
                "properties": {
                  "op": { "enum": ["{{string.Join("\", \"", JsonPatchOperation.Ops)}}"] },
                  "path": { "type": "string" },
                  "from": { "type": "string" },
                  "value": {}
                }
              }
            }
            """
        )
    );

    private static readonly (string, JsonObject) XlightsFiles = (
        "multipart/form-data",
        Schema(
            """
            {
              "type": "object",
              "required": ["networks", "models"],
              "properties": {
                "networks": { "type": "string", "format": "binary", "description": "xlights_networks.xml" },
                "models": { "type": "string", "format": "binary", "description": "xlights_rgbeffects.xml" }
              }
            }
            """
        )
    );

    public static Dictionary<string, Route> All { get; } =
        new()
        {
            ["GET /healthz"] = new("getHealth", "Says ok, or with 503 gives each reason why pixels are dark or frozen by mistake.", Text),
            ["GET /metrics"] = new("getMetrics", "Metrics for Prometheus.", Text),
            ["GET /api/openapi.json"] = new("getOpenApi", "This document.", Json),
            ["GET /api/token"] = new("tryToken", "Tries the token.", null),
            ["GET /api/status"] = new("getStatus", "Outputs, senders and counts.", typeof(StatusReport)),
            ["GET /api/patch"] = new("getPatch", "What the running config makes of its outputs.", typeof(PatchReport)),
            ["GET /api/doctor"] = new("getFindings", "What doctor finds.", typeof(DoctorReport)),
            ["GET /api/universes/{number}"] = new("getLevels", "A mapped universe's merged levels.", typeof(LevelsReport), 404),
            ["GET /api/live"] = new("streamPictures", "An endless stream of the outputs' pixels.", Bytes, 503),
            ["GET /api/config"] = new("getConfig", "The config file's text, with its version as the ETag.", Text, 404),
            ["PUT /api/config"] = new("saveConfig", "Checks, saves and applies a config.", typeof(PatchReport), 412, 413, 422, 503, 507)
            {
                Body = ConfigText,
            },
            ["PATCH /api/config"] = new(
                "patchConfig",
                "Changes values in the config, and keeps the rest of its text.",
                typeof(PatchReport),
                400,
                409,
                412,
                413,
                422,
                503,
                507
            )
            {
                Body = Patch,
            },
            ["POST /api/config/check"] = new("checkConfig", "Checks a config, and changes nothing.", typeof(PatchReport), 413, 422)
            {
                Body = ConfigText,
            },
            ["PATCH /api/config/check"] = new(
                "checkPatch",
                "Tries a patch, and changes nothing.",
                typeof(PatchReport),
                400,
                409,
                412,
                413,
                422
            )
            {
                Body = Patch,
            },
            ["POST /api/config/revert"] = new("revertConfig", "Saves the version before.", typeof(PatchReport), 409, 412, 422, 503, 507),
            ["POST /api/config/revert/check"] = new(
                "checkRevert",
                "Checks the version before, and changes nothing.",
                typeof(PatchReport),
                409,
                422
            ),
            ["POST /api/import"] = new(
                "importXlights",
                "Proposes a config from xLights' files, and changes nothing.",
                typeof(ImportReport),
                400,
                413,
                422,
                503
            )
            {
                Body = XlightsFiles,
                Query = ["controller", "chip", "ports", "pins"],
            },
            ["PUT /api/outputs/{name}/test"] = new("startTest", "Starts a test pattern on an output.", null, 400, 404, 409, 500, 503)
            {
                Body = Keys(TestRequest.Body),
            },
            ["DELETE /api/outputs/{name}/test"] = new("endTest", "Hands an output back to the console.", null, 404),
            ["PUT /api/test"] = new("startTests", "Starts a test pattern on every output.", null, 400, 409)
            {
                Body = Keys(TestRequest.Body),
            },
            ["DELETE /api/test"] = new("endTests", "Hands every output back to the console.", null),
            ["PUT /api/blackout"] = new("startBlackout", "Darkens every output.", null),
            ["DELETE /api/blackout"] = new("endBlackout", "Ends the blackout.", null),
            ["GET /api/form"] = new("getForm", "The config's keys and this board's devices, for the page's forms.", typeof(FormReport)),
            ["GET /api/config/values"] = new("getValues", "The config file's values as plain JSON, with its errors.", typeof(ValuesReport)),
            ["GET /api/shows"] = new("listShows", "The shows and their settings.", typeof(ShowsReport), 500, 503),
            ["GET /api/shows/{name}"] = new("downloadShow", "A show's FSEQ file.", Bytes, 400, 404, 409, 500, 503),
            ["PUT /api/shows/{name}"] = new(
                "uploadShow",
                "Checks and stores an FSEQ file.",
                typeof(ShowEntry),
                [400, 408, 409, 413, 422, 500, 503, 507]
            )
            {
                Body = (Bytes, Schema("""{ "type": "string", "format": "binary" }""")),
            },
            ["DELETE /api/shows/{name}"] = new("deleteShow", "Deletes a show.", null, 400, 404, 409),
            ["GET /api/player"] = new("getPlayer", "What is playing.", typeof(PlayerStatus)),
            ["PUT /api/player"] = new(
                "play",
                "Plays, pauses or moves in a show, over any console.",
                typeof(PlayerStatus),
                400,
                404,
                409,
                422,
                500,
                503
            )
            {
                Body = Keys(PlayerRoutes.PlayBody),
            },
            ["DELETE /api/player"] = new("stopPlaying", "Stops the show that was played by hand.", typeof(PlayerStatus)),
            ["GET /api/recorder"] = new("getRecorder", "The present or last recording.", typeof(RecorderStatus)),
            ["PUT /api/recorder"] = new("record", "Records what the consoles send.", typeof(RecorderStatus), 400, 409, 500, 503, 507)
            {
                Body = Keys(PlayerRoutes.RecordBody),
            },
            ["DELETE /api/recorder"] = new("stopRecording", "Stops recording, and answers when the file is whole.", typeof(RecorderStatus)),
        };

    private static (string, JsonObject) Keys(SectionKey keys) => (Json, keys.Schema());

    private static JsonObject Schema(string json) => JsonNode.Parse(json)!.AsObject();
}
