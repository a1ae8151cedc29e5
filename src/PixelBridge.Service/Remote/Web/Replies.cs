using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Remote.Web;

/// <summary>The forms in which a handler answers.</summary>
internal static class Replies
{
    public const string PlainText = "text/plain; charset=utf-8";

    public static Task Json<T>(this HttpContext http, T value, JsonTypeInfo<T> type)
    {
        http.Response.ContentType = "application/json; charset=utf-8";
        return JsonSerializer.SerializeAsync(http.Response.Body, value, type, http.RequestAborted);
    }

    public static Task Text(this HttpContext http, string text, string contentType = PlainText)
    {
        http.Response.ContentType = contentType;
        return http.Response.WriteAsync(text, http.RequestAborted);
    }

    /// <summary>Answers that the request has succeeded, with no body.</summary>
    public static Task Done(this HttpContext http)
    {
        http.Response.StatusCode = StatusCodes.Status204NoContent;
        return Task.CompletedTask;
    }

    /// <summary>Answers with the JSON that every error has.</summary>
    /// <param name="why">Whole sentences that name the cause and say what to do.</param>
    /// <param name="errors">The places in the request's body that are wrong, if any.</param>
    public static Task Refuse(this HttpContext http, int status, string why, IReadOnlyList<Problem>? errors = null)
    {
        http.Response.StatusCode = status;
        return http.Json(new Refusal(why, errors ?? []), ApiJson.Default.Refusal);
    }
}
