using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config.Reloading;

/// <summary>How a save ended. Only after <see cref="Saved"/> has the file, or the plan that runs, changed.</summary>
internal abstract record SaveResult
{
    /// <param name="Warnings">What went wrong after the file had been replaced, in sentences for the user.</param>
    internal sealed record Saved(BridgePlan Plan, string Version, IReadOnlyList<string> Warnings) : SaveResult;

    internal sealed record HasErrors(IReadOnlyList<Problem> Errors) : SaveResult;

    /// <summary>The file is no longer the version that the caller expected.</summary>
    internal sealed record ChangedMeanwhile : SaveResult;

    /// <summary>The disk did not take the new file.</summary>
    internal sealed record NotWritten(string Reason) : SaveResult;

    /// <summary>The service cannot make the change now, for example because it has run out of file descriptors.</summary>
    internal sealed record NotPossibleNow(string Reason) : SaveResult;
}
