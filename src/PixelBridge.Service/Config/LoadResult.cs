using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config;

/// <summary>Either a plan, or every error that stands in its way.</summary>
internal sealed record LoadResult(BridgePlan? Plan, IReadOnlyList<Problem> Errors)
{
    public static LoadResult Failed(IReadOnlyList<Problem> errors) => new(Plan: null, errors);
}
