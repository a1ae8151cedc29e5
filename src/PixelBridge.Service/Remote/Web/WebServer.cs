using System.Net;
using System.Net.Sockets;
using System.Text;
using PixelBridge.Service.Config;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Remote.Web;

/// <summary>
/// Keeps the page at the address that the config gives. If an edit changes that address, the old one stays open until the new one works,
/// so an edit cannot leave the box without a page. Nothing that happens here touches the lights.
/// </summary>
internal sealed class WebServer : IHostedService, IDisposable
{
    public static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(2);

    /// <summary>How long requests get to finish when the page moves. One of them may be the save that moved it.</summary>
    private static readonly TimeSpan GraceWhenMoving = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan GraceWhenStopping = TimeSpan.FromSeconds(1);

    private static readonly ServicePart Part = new("the web server", LightsNeedIt: false);

    private readonly WebContext _context;
    private readonly StateFolder _state;
    private readonly KestrelLog _kestrelLog;

    /// <summary>The timer is set only while the page is not where the config says.</summary>
    private readonly ITimer _retryTimer;
    private volatile Finding? _trouble;

    /// <summary>This lock guards the fields below.</summary>
    private readonly Lock _lock = new();
    private bool _isRunning;
    private BridgeConfig? _config;
    private WebListener? _listener;

    /// <summary>The address that the log last gave. A server that is only started again does not repeat it.</summary>
    private IPEndPoint? _loggedEndPoint;

    public WebServer(WebContext context, StateFolder state, TimeProvider time)
    {
        _context = context;
        _state = state;
        _kestrelLog = new KestrelLog(context.Logger, time);
        _retryTimer = time.CreateTimer(_ => Retry(), state: null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Why the page's address cannot be opened, if it cannot. Any thread may read it.</summary>
    public Finding? Trouble => _trouble;

    /// <summary>The port that the page last had with this config file. It falls back on that port after a restart.</summary>
    public static int? LastPort(StateFolder state, string configPath) =>
        ushort.TryParse(state.Read(PortFileName(configPath)), out var port) && port > 0 ? port : null;

    /// <summary>
    /// Opens, moves or closes the port, and returns when that is done or has become a <see cref="Trouble"/>. It never throws, and it does
    /// not wait for Kestrel. Before <see cref="StartAsync"/>, it only notes the config.
    /// </summary>
    public void FollowConfig(BridgeConfig config)
    {
        lock (_lock)
        {
            _config = config;
            Reconcile();
        }
    }

    /// <summary>
    /// When this returns the port is open. Kestrel starts in the background, and the first clients wait in the port's queue.
    /// </summary>
    public Task StartAsync(CancellationToken cancellationToken)
    {
        lock (_lock)
        {
            _isRunning = true;
            Reconcile();
        }

        return Task.CompletedTask;
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        Task requestsEnded;
        lock (_lock)
        {
            _isRunning = false;
            requestsEnded = CloseListener(GraceWhenStopping);
        }

        // A request that is stuck, as on a dying disk, must not keep the service from stopping.
        var patience = requestsEnded.WaitAsync(2 * GraceWhenStopping, cancellationToken);
        await patience.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose()
    {
        StopAsync(CancellationToken.None).GetAwaiter().GetResult();
        _retryTimer.Dispose();
    }

    private static string PortFileName(string configPath) => StateFolder.NameFor("web-port", configPath);

    /// <summary>A page on every address is shown by the box's name.</summary>
    private static string Describe(IPEndPoint endPoint) =>
        endPoint.Address.Equals(IPAddress.IPv6Any) ? $"{Environment.MachineName}:{endPoint.Port}" : endPoint.ToString();

    private void Retry()
    {
        lock (_lock)
        {
            Reconcile();
        }
    }

    private void Reconcile()
    {
        if (!_isRunning || _config is not { } config)
        {
            return;
        }

        var isDone = _context.Guard.TryRun(Part, () => _trouble = PlacePage(config));
        var needsRetry = !isDone || _trouble is not null;
        _retryTimer.Change(needsRetry ? RetryInterval : Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <returns>Why the page is not where the config says, or null if it is.</returns>
    private Finding? PlacePage(BridgeConfig config)
    {
        if (!config.Web.Enabled)
        {
            _ = CloseListener(GraceWhenMoving);
            _loggedEndPoint = null;
            return null;
        }

        var wanted = config.WebEndPoint;
        if (wanted.Equals(_listener?.EndPoint))
        {
            return null;
        }

        var error = MoveTo(wanted);
        if (error == SocketError.Success)
        {
            return null;
        }

        if (_listener is null && LastPort(_state, _context.Config.Path) is { } lastPort)
        {
            MoveTo(new IPEndPoint(wanted.Address, lastPort));
        }

        var trouble = NetworkFindings.Web(wanted, error);
        if (_listener is null)
        {
            return trouble;
        }

        return trouble with { Cure = $"{trouble.Cure} Meanwhile the page stays at {Describe(_listener.EndPoint)}." };
    }

    /// <returns>Success, or why the address cannot be opened. In that case the page stays where it is.</returns>
    private SocketError MoveTo(IPEndPoint endPoint)
    {
        WebListener opened;
        try
        {
            opened = new WebListener(endPoint, replacing: _listener, _context, _kestrelLog, NoteFailure);
        }
        catch (SocketException error)
        {
            return error.SocketErrorCode;
        }

        _ = CloseListener(GraceWhenMoving);
        _listener = opened;
        if (!endPoint.Equals(_loggedEndPoint))
        {
            _loggedEndPoint = endPoint;
            _context.Logger.WebListening(Describe(endPoint));
        }

        // If the state folder cannot be written, that has been logged already, for the token.
        _ = _state.Write(PortFileName(_context.Config.Path), Encoding.ASCII.GetBytes($"{endPoint.Port}\n"));
        return SocketError.Success;
    }

    /// <returns>A task that ends when the requests that were under way have.</returns>
    private Task CloseListener(TimeSpan grace)
    {
        var requestsEnded = _listener?.CloseAsync(grace) ?? Task.CompletedTask;
        _listener = null;
        return requestsEnded;
    }

    /// <summary>A listener's Kestrel has stopped by itself, so the listener is replaced at the next retry.</summary>
    private void NoteFailure(WebListener failed, Exception error)
    {
        lock (_lock)
        {
            if (failed == _listener)
            {
                _ = CloseListener(GraceWhenStopping);
                _retryTimer.Change(RetryInterval, Timeout.InfiniteTimeSpan);
            }
        }

        _context.Guard.Report(Part, error);
    }
}
