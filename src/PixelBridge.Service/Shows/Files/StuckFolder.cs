namespace PixelBridge.Service.Shows.Files;

/// <summary>A shows folder whose disk is not answering.</summary>
/// <param name="Since">When the oldest call that is still unanswered was made, on the service's clock.</param>
internal sealed record StuckFolder(ShowFolder Folder, TimeSpan Since);
