using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Remote.Web;

namespace PixelBridge.Service.Tests;

/// <summary>What happens when a route, Kestrel or the page's socket fails.</summary>
public sealed partial class WebFailureTests : IDisposable
{
    private readonly Box _box = new();
    private readonly FakeTimeProvider _time = new();
    private readonly FailureGuard _guard;

    /// <summary>Gives the first request's way through the middleware, which fails if an exception gets past it.</summary>
    private readonly TaskCompletionSource<Task> _firstRequest = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public WebFailureTests() => _guard = new FailureGuard(new MonotonicClock(_time), _box);

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData(typeof(FormatException))]
    [InlineData(typeof(IOException))]
    [InlineData(typeof(OperationCanceledException))]
    public async Task An_exception_in_a_route_is_a_500_that_says_what_happened_and_is_logged_once(Type kind)
    {
        await using var app = await ServeAsync(http =>
        {
            http.Response.ContentLength = 1;
            throw (Exception)Activator.CreateInstance(kind, "Odd.")!;
        });

        foreach (var name in new[] { "one", "other" })
        {
            var (status, body, response) = await _box.CallAsync("GET", $"test/{name}");
            Assert.Equal(500, status);
            Assert.Contains($"({kind.Name}: Odd.)", (string?)JsonNode.Parse(body)!["error"]);
            Assert.True(response.Headers.CacheControl!.NoStore);
        }

        Assert.StartsWith("An unexpected error stopped a request for /test/{name},", Assert.Single(_box.Log.Split('\n')));
        Assert.False(Assert.Single(_guard.RecentFailures()).Part.LightsNeedIt);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_answer_that_fails_half_way_is_cut_off(bool flushed)
    {
        await using var app = await ServeAsync(async http =>
        {
            http.Response.BodyWriter.GetSpan(1)[0] = (byte)'{';
            http.Response.BodyWriter.Advance(1);
            if (flushed)
            {
                await http.Response.BodyWriter.FlushAsync();
            }

            throw new FormatException();
        });

        await Assert.ThrowsAsync<HttpRequestException>(() => _box.CallAsync("GET", "test/one"));
        Assert.Single(_guard.RecentFailures());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_client_that_leaves_in_the_middle_of_its_body_is_no_failure(bool resets)
    {
        var reading = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var app = await ServeAsync(async http =>
        {
            reading.SetResult();
            await http.ReadBodyAsync();
        });
        using var client = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        client.Connect(IPAddress.Loopback, _box.WebPort);
        client.Send("PUT /test/one HTTP/1.1\r\nHost: pi\r\nContent-Length: 100\r\n\r\nhalf"u8);
        await reading.Task;

        client.LingerState = new LingerOption(enable: resets, seconds: 0);
        client.Close();

        await _firstRequest.Task.Unwrap();
        Assert.Empty(_guard.RecentFailures());
    }

    [Fact]
    public async Task A_client_that_has_gone_before_it_is_refused_is_no_failure()
    {
        await using var app = await ServeAsync(async http =>
        {
            http.Abort();
            await Task.Delay(Timeout.Infinite, http.RequestAborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw new BadHttpRequestException("The body ended early.");
        });

        await Assert.ThrowsAsync<HttpRequestException>(() => _box.CallAsync("GET", "test/one"));
        await _firstRequest.Task.Unwrap();
        Assert.Empty(_guard.RecentFailures());
    }

    [Fact]
    public void Each_kind_of_error_from_kestrel_is_logged_once_in_ten_minutes_and_nothing_less_is()
    {
        using var log = new KestrelLog(_box, _time);
        var kestrel = log.CreateLogger("Microsoft.AspNetCore.Server.Kestrel.Connections");
        for (var second = 0; second <= 600; second++)
        {
            Write(kestrel, LogLevel.Error, 1, $"First at {second}.");
            Write(kestrel, LogLevel.Warning, 2, "Too many clients.");
            Write(log.CreateLogger("Microsoft.AspNetCore.Routing"), LogLevel.Error, 3, "Not Kestrel.");
            _time.Advance(TimeSpan.FromSeconds(1));
        }

        Write(kestrel, LogLevel.Critical, 4, "Second.");
        Assert.Equal(["First at 0.", "First at 600.", "Second."], _box.Log.Split('\n').Select(line => line.Split("lights. ")[1]));

        static void Write(ILogger logger, LogLevel level, int id, string text) => logger.Log(level, id, text, null, (state, _) => state);
    }

    [Fact]
    [Alone]
    public async Task A_server_whose_socket_breaks_is_started_again()
    {
        _box.Start("'pixels': 1");
        Assert.Equal(200, (await _box.CallAsync("GET", "healthz")).Status);

        const int BothWays = 2;
        Assert.Equal(0, Shutdown(DescriptorListeningOn(_box.WebPort), BothWays));

        _box.Logs("An unexpected error stopped the web server");
        Eventually(() => ListeningSocketOn(_box.WebPort) is not null, () => _box.Log);
        Assert.Equal(200, (await _box.CallAsync("GET", "healthz")).Status);
        Assert.Single(_box.Log.Split('\n'), line => line.StartsWith("The web page is at", StringComparison.Ordinal));
    }

    /// <returns>The socket's name in /proc/self/fd, or null if nothing listens on the port.</returns>
    private static string? ListeningSocketOn(int port)
    {
        const string Listening = "0A";
        var rows = File.ReadLines("/proc/thread-self/net/tcp").Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        var row = rows.FirstOrDefault(fields => fields[1] == $"0100007F:{port:X4}" && fields[3] == Listening);
        return row is null ? null : $"socket:[{row[9]}]";
    }

    private static int DescriptorListeningOn(int port)
    {
        var socket = ListeningSocketOn(port)!;
        var entry = new DirectoryInfo("/proc/self/fd").EnumerateFileSystemInfos().First(entry => entry.LinkTarget == socket);
        return int.Parse(entry.Name, System.Globalization.CultureInfo.InvariantCulture);
    }

    [LibraryImport("libc", EntryPoint = "shutdown")]
    private static partial int Shutdown(int descriptor, int how);

    /// <summary>Serves one route, /test/{name}, behind the service's middleware for failures.</summary>
    private async Task<WebApplication> ServeAsync(RequestDelegate route)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, _box.WebPort));
        builder.Services.AddRoutingCore();
        var app = builder.Build();
        var failures = new RouteFailures(_guard, app.Lifetime.ApplicationStopping);
        app.Use(
            (HttpContext http, RequestDelegate next) =>
            {
                var handling = failures.HandleAsync(http, next);
                _firstRequest.TrySetResult(handling);
                return handling;
            }
        );
        app.UseRouting();
        app.Map("/test/{name}", route);
        await app.StartAsync();
        return app;
    }
}
