using System.Globalization;
using System.Net;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config;

/// <summary>The value of "web.listen".</summary>
/// <param name="Address">The address to listen on, or null if the config gives only a port.</param>
internal readonly record struct ListenAddress(IPAddress? Address, int Port)
{
    private const string Scheme = "http://";

    /// <summary>Reads "8080", ":8080", "*:8080", "10.0.0.5", "[::1]:8080", "http://localhost:8080/" and the like.</summary>
    public static ListenAddress? Parse(string text)
    {
        if (text.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            text = text[Scheme.Length..].TrimEnd('/');
        }

        text = text.Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase);
        var portText = text switch
        {
            ['*', ':', .. var rest] => rest,
            [':', .. var rest] => rest,
            _ => text,
        };
        if (ushort.TryParse(portText, NumberStyles.None, CultureInfo.InvariantCulture, out var port))
        {
            return port > 0 ? new ListenAddress(Address: null, port) : null;
        }

        // IPEndPoint also takes "1.2" and "70000" as addresses, which nobody means.
        var looksLikeAddress = text.Count('.') == 3 || text.Count(':') > 1;
        if (!looksLikeAddress || !text.All(Words.IsPrintable) || !IPEndPoint.TryParse(text, out var endPoint))
        {
            return null;
        }

        var hasPort = endPoint.Port != 0;
        return new ListenAddress(endPoint.Address, hasPort ? endPoint.Port : WebSettings.DefaultPort);
    }
}
