using Microsoft.Extensions.Logging.Abstractions;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Remote.Web;

/// <summary>
/// Passes Kestrel's own errors to the service's log. A client may be able to cause one as often as it likes, so each kind of error is
/// logged only once in ten minutes. Lower levels, such as a malformed request or a dropped connection, are not logged at all.
/// </summary>
internal sealed class KestrelLog(ILogger serviceLog, TimeProvider time) : ILoggerProvider, ILogger
{
    private const string KestrelCategory = "Microsoft.AspNetCore.Server.Kestrel";

    private static readonly TimeSpan QuietTime = TimeSpan.FromMinutes(10);

    private readonly Lock _lock = new();

    /// <summary>When each kind of error was last logged. The kinds are Kestrel's event numbers, of which there are a few dozen.</summary>
    private readonly Dictionary<int, long> _loggedAt = [];

    public ILogger CreateLogger(string categoryName) =>
        categoryName.StartsWith(KestrelCategory, StringComparison.Ordinal) ? this : NullLogger.Instance;

    public bool IsEnabled(LogLevel logLevel) => logLevel is LogLevel.Error or LogLevel.Critical;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        if (IsEnabled(logLevel) && TryTakeTurn(eventId))
        {
            var message = formatter(state, exception);
            serviceLog.WebServerError(exception, message);
        }
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    /// <summary>The service's log is not ours to close.</summary>
    public void Dispose() { }

    /// <returns>False if this kind of error has been logged too recently.</returns>
    private bool TryTakeTurn(EventId eventId)
    {
        lock (_lock)
        {
            if (_loggedAt.TryGetValue(eventId.Id, out var loggedAt) && time.GetElapsedTime(loggedAt) < QuietTime)
            {
                return false;
            }

            _loggedAt[eventId.Id] = time.GetTimestamp();
            return true;
        }
    }
}
