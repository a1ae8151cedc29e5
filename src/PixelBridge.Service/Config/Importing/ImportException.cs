namespace PixelBridge.Service.Config.Importing;

/// <summary>Why nothing can be imported, as sentences with a cause and a cure.</summary>
internal sealed class ImportException(string message) : Exception(message);
