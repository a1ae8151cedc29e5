using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Remote.Web;

/// <summary>Reads what a handler needs from a request.</summary>
internal static class Requests
{
    /// <summary>The text that stood for {name} in the route's pattern. It may hold any character, a slash too.</summary>
    public static string Part(this HttpContext http, string name) => Uri.UnescapeDataString((string)http.Request.RouteValues[name]!);

    /// <summary>Reads the whole body. Its size is bounded, because the server refuses one that is past its limit.</summary>
    public static async Task<byte[]> ReadBodyAsync(this HttpContext http)
    {
        using var body = new MemoryStream();
        await http.Request.Body.CopyToAsync(body, http.RequestAborted);
        return body.ToArray();
    }

    /// <summary>Reads a JSON body by the same rules as a config. An empty body counts as {}. Errors are answered with a 400.</summary>
    /// <returns>Null when the request has been refused.</returns>
    public static async Task<T?> ReadAsync<T>(this HttpContext http, SectionKey keys, Func<Section, T> read)
        where T : class
    {
        var text = ConfigText.Decode(await http.ReadBodyAsync());
        var json = string.IsNullOrWhiteSpace(text) ? "{}" : text;
        var problems = new Problems();
        var node = ConfigParser.Parse(json, problems);
        var value = node is null ? null : read(new Section(node, keys, problems));
        var errors = problems.Errors;
        if (errors.Count == 0)
        {
            return value;
        }

        var why = string.Join(' ', errors.Select(Describe));
        await http.Refuse(StatusCodes.Status400BadRequest, why, errors);
        return null;
    }

    private static string Describe(Problem error) => error.Path.Length > 0 ? $"{error.Path}: {error.Message}" : error.Message;
}
