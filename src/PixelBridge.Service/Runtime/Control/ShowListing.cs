using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Library;

namespace PixelBridge.Service.Runtime.Control;

/// <summary>The shows of a folder, as they were when it was listed.</summary>
internal sealed record ShowListing(ShowFolder Folder, IReadOnlyList<ListedShow> Shows);
