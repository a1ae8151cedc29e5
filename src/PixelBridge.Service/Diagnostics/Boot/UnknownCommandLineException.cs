namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>The kernel's command line needs a change, but config.txt does not make clear which file holds it.</summary>
internal sealed class UnknownCommandLineException(string message) : Exception(message);
