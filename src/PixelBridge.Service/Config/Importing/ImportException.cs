namespace PixelBridge.Service.Config.Importing;

/// <summary>Nothing can be imported. The message is for the user, and gives the cause and the cure.</summary>
internal sealed class ImportException(string message) : Exception(message);
