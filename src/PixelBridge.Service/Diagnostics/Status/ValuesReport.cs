using System.Text.Json.Nodes;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>
/// The config file as it is on the disk, which may differ from the config that runs. Every part comes from one reading of the file.
/// </summary>
/// <param name="Version">The value that a save sends in If-Match, so that it cannot overwrite a newer edit.</param>
/// <param name="Values">The file's values, or null when the file is not JSON.</param>
/// <param name="Outputs">The file's outputs, or null when the file has errors.</param>
internal sealed record ValuesReport(string Version, JsonNode? Values, IReadOnlyList<OutputPatch>? Outputs, IReadOnlyList<Problem> Errors);
