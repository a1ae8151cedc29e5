using System.Text.Json.Nodes;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>The config file as it is on the disk, which may not be the one that runs. All of it is from one reading.</summary>
/// <param name="Version">For If-Match.</param>
/// <param name="Values">Null when the file is not JSON.</param>
/// <param name="Outputs">Null when the file has errors.</param>
internal sealed record ValuesReport(string Version, JsonNode? Values, IReadOnlyList<OutputPatch>? Outputs, IReadOnlyList<Problem> Errors);
