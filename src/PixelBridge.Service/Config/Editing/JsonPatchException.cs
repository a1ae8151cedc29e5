using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config.Editing;

/// <summary>A JSON Patch does not fit the file as it is.</summary>
/// <param name="errors">What keeps the file from being read, if that is the reason.</param>
internal sealed class JsonPatchException(string message, IReadOnlyList<Problem>? errors = null) : Exception(message)
{
    public IReadOnlyList<Problem> Errors => errors ?? [];
}
