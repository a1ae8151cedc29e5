using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Remote.Web;

internal static class Replies
{
    public const string PlainText = "text/plain; charset=utf-8";

    public static Task Json<T>(this HttpContext http, T value, JsonTypeInfo<T> type)
    {
        http.Response.ContentType = "application/json; charset=utf-8";
        return JsonSerializer.SerializeAsync(http.Response.BodyWriter, value, type, http.RequestAborted);
    }

    public static Task Text(this HttpContext http, string text, string contentType = PlainText)
    {
        http.Response.ContentType = contentType;
        return http.Response.WriteAsync(text, http.RequestAborted);
    }

    public static Task Done(this HttpContext http)
    {
        http.Response.StatusCode = StatusCodes.Status204NoContent;
        return Task.CompletedTask;
    }

    public static Task Refuse(this HttpContext http, int status, string why, IReadOnlyList<Problem>? errors = null)
    {
        http.Response.StatusCode = status;
        return http.Json(new Refusal(why, errors ?? []), ApiJson.Default.Refusal);
    }
}
