using System.Runtime.Versioning;

[assembly: SupportedOSPlatform("linux")]

namespace PixelBridge.Service;

internal static class Product
{
    public const string ConfigPath = "/etc/pixelbridge/pixelbridge.json";

    public static Version Version { get; } = Version.Parse(typeof(Product).Assembly.GetName().Version!.ToString(3));

    /// <summary>A file that is built into the binary.</summary>
    public static byte[]? Resource(string name)
    {
        using var stream = typeof(Product).Assembly.GetManifestResourceStream(name);
        var bytes = stream is null ? null : new byte[stream.Length];
        stream?.ReadExactly(bytes);
        return bytes;
    }
}
