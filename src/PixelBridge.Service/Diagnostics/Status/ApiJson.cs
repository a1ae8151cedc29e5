using System.Text.Json.Serialization;
using PixelBridge.Service.Config.Forms;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>The API's JSON. Scripts depend on these records' property names, so add to them but never rename.</summary>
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

internal sealed record LevelsReport(int Universe, int[] Levels);
