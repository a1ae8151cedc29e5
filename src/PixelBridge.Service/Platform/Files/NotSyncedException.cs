namespace PixelBridge.Service.Platform.Files;

/// <summary>A file has been replaced, and readers see the new one, but the disk did not confirm it. A power cut may undo it.</summary>
internal sealed class NotSyncedException(Exception cause) : IOException(cause.Message, cause);
