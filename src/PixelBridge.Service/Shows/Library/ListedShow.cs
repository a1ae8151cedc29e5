using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Library;

/// <summary>One file in the list of shows.</summary>
internal abstract record ListedShow(string Name);

/// <param name="Bytes">The file's length.</param>
internal sealed record PlayableShow(Show Show, long Bytes) : ListedShow(Show.Name);

/// <param name="Reason">Why it cannot be played, with the cure.</param>
internal sealed record UnplayableShow(string Name, string Reason) : ListedShow(Name);
