using System.Globalization;
using PixelBridge.Service.Platform.Linux;
using PixelBridge.Service.Platform.Text;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Display;

namespace PixelBridge.Service.Platform.Logging;

/// <summary>
/// The log on standard output. It is written by a thread of its own and drops lines rather than wait for a blocked reader.
/// </summary>
internal static class ServiceLog
{
    public static Logger Create(LogEventLevel least) =>
        new LoggerConfiguration()
            .MinimumLevel.Is(least)
            .MinimumLevel.Override("Microsoft", LogEventLevel.Fatal)
            .WriteTo.Async(
                sink => sink.Console(new LineFormatter(Environment.GetEnvironmentVariable("JOURNAL_STREAM") is not null)),
                bufferSize: 1000,
                blockWhenFull: false
            )
            .CreateLogger();

    /// <summary>Writes what is left, unless the reader is blocked.</summary>
    public static void Close(Logger logger) => Threads.Start("log", realTime: false, logger.Dispose).Join(TimeSpan.FromSeconds(1));
}

/// <summary>One event is one line, whatever its values hold.</summary>
/// <param name="journal">Give the priority as journald reads it, and leave the time to journald.</param>
internal sealed class LineFormatter(bool journal) : ITextFormatter
{
    private readonly MessageTemplateTextFormatter _message = new("{Message:l}", CultureInfo.InvariantCulture);

    public void Format(LogEvent logEvent, TextWriter output)
    {
        var (priority, word) = logEvent.Level switch
        {
            >= LogEventLevel.Error => (3, "error  "),
            LogEventLevel.Warning => (4, "warning"),
            _ => (6, "       "),
        };
        using var message = new StringWriter(CultureInfo.InvariantCulture);
        _message.Format(logEvent, message);
        if (logEvent.Exception is { } error)
        {
            var stackLines = error.ToString().Split('\n', StringSplitOptions.TrimEntries);
            message.Write($" {string.Join(" | ", stackLines)}");
        }

        output.WriteLine((journal ? $"<{priority}>" : $"{logEvent.Timestamp:HH:mm:ss} {word} ") + Words.Printable(message.ToString()));
    }
}
