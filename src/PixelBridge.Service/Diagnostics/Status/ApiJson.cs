using System.Text.Json.Serialization;
using PixelBridge.Service.Config.Forms;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>The records that the API sends. Scripts depend on their properties' names, so add properties but never rename one.</summary>
[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase)]
[JsonSerializable(typeof(StatusReport))]
[JsonSerializable(typeof(PatchReport))]
[JsonSerializable(typeof(DoctorReport))]
[JsonSerializable(typeof(LevelsReport))]
[JsonSerializable(typeof(ShowsReport))]
[JsonSerializable(typeof(FormReport))]
[JsonSerializable(typeof(ValuesReport))]
[JsonSerializable(typeof(Refusal))]
internal sealed partial class ApiJson : JsonSerializerContext;

/// <summary>The body of every answer that is not a success.</summary>
internal sealed record Refusal(string Error, IReadOnlyList<Problem> Errors);

/// <summary>The merged level of each channel of one universe.</summary>
internal sealed record LevelsReport(int Universe, int[] Levels);
