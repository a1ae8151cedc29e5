using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Remote.Web;

/// <summary>What handlers take from a request.</summary>
internal static class Requests
{
    /// <summary>The text that stood for {name} in the route's pattern. It may hold any character, a slash too.</summary>
    public static string Part(this HttpContext http, string name) => Uri.UnescapeDataString((string)http.Request.RouteValues[name]!);

    /// <summary>The server refuses a body past its limit, so this is bounded.</summary>
    public static async Task<byte[]> ReadBodyAsync(this HttpContext http)
    {
        using var body = new MemoryStream();
        await http.Request.Body.CopyToAsync(body, http.RequestAborted);
        return body.ToArray();
    }

    /// <summary>Reads a JSON body by the same rules as a config. If it has errors, they are the answer.</summary>
    /// <returns>Null when the request has been refused.</returns>
    public static async Task<T?> ReadAsync<T>(this HttpContext http, SectionKey keys, Func<Section, T> read)
        where T : class
    {
        var (problems, text) = (new Problems(), ConfigText.Decode(await http.ReadBodyAsync()));
        var value = ConfigParser.Parse(text.Trim().Length == 0 ? "{}" : text, problems) is { } node
            ? read(new Section(node, keys, problems))
            : null;
        if (problems.Errors is not { Count: > 0 } errors)
        {
            return value;
        }

        await http.Refuse(
            400,
            string.Join(' ', errors.Select(error => error.Path.Length > 0 ? $"{error.Path}: {error.Message}" : error.Message)),
            errors
        );
        return null;
    }
}
