namespace PixelBridge.Service.Config.Importing;

/// <summary>One model cannot be given its channels. Only that model is left out, with those whose start depends on it.</summary>
/// <param name="message">The words that follow the model's name in a note, such as "has no start channel".</param>
internal sealed class ModelException(string message) : Exception(message);
