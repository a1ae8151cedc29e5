using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http.Features;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Runtime.Control;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Remote.Web;

/// <summary>
/// The middleware in which a route's exceptions end. A refusal becomes the answer, and an exception that the client caused is answered
/// or ignored. Any other goes to the failure guard, and is answered with a 500.
/// </summary>
/// <param name="stopping">Is cancelled when the server stops or moves.</param>
internal sealed class RouteFailures(FailureGuard guard, CancellationToken stopping)
{
    public async Task HandleAsync(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
        }
        catch (ControlException refusal)
        {
            await RefuseInsteadAsync(http, Refusals.StatusOf(refusal.Fault), refusal.Message);
        }
        catch (ShowException refusal)
        {
            await RefuseInsteadAsync(http, Refusals.StatusOf(refusal.Fault), refusal.Message);
        }
        catch (BadHttpRequestException error)
        {
            await RefuseInsteadAsync(http, error.StatusCode, DescribeBadBody(http, error));
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested && http.Response.HasStarted)
        {
            // A stream, such as the live view, ends in the ordinary way when the server stops.
        }
        catch (Exception error) when (MeansThatTheClientHasGone(error, http))
        {
            http.Abort();
        }
        catch (Exception error)
        {
            guard.Report(PartOf(http), error);
            var why =
                $"An unexpected error stopped this request ({error.GetType().Name}: {error.Message}). "
                + "Please report it, with the line that the service's log has about it.";
            await RefuseInsteadAsync(http, StatusCodes.Status500InternalServerError, why);
        }
    }

    private static string DescribeBadBody(HttpContext http, BadHttpRequestException error)
    {
        if (error.StatusCode != StatusCodes.Status413PayloadTooLarge)
        {
            return "The request's body did not arrive whole.";
        }

        var limit = http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize;
        return $"The body is larger than the limit of {limit} bytes.";
    }

    private static bool MeansThatTheClientHasGone(Exception error, HttpContext http) =>
        error switch
        {
            ConnectionResetException or ConnectionAbortedException => true,
            OperationCanceledException or IOException => http.RequestAborted.IsCancellationRequested,
            _ => false,
        };

    /// <summary>
    /// The name is the route's pattern and not the request's path, so that a client cannot make up new parts to be logged.
    /// </summary>
    private static ServicePart PartOf(HttpContext http)
    {
        var name = http.GetEndpoint() is RouteEndpoint route ? $"a request for {route.RoutePattern.RawText}" : "a web request";
        return new ServicePart(name, LightsNeedIt: false);
    }

    /// <summary>
    /// If part of another answer has been written, the connection is cut, so that the client cannot take that part for all.
    /// </summary>
    private static async Task RefuseInsteadAsync(HttpContext http, int status, string why)
    {
        if (http.Response.HasStarted || http.Response.BodyWriter.UnflushedBytes > 0)
        {
            http.Abort();
            return;
        }

        http.Response.Clear();
        WebApi.SetCommonHeaders(http.Response);
        try
        {
            await http.Refuse(status, why);
        }
        catch (Exception error) when (MeansThatTheClientHasGone(error, http))
        {
            http.Abort();
        }
    }
}
