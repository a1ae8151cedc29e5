using System.Globalization;
using PixelBridge.Service.Platform.Text;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Display;

namespace PixelBridge.Service.Platform.Logging;

/// <summary>Writes each event as exactly one line, whatever its values and its exception's stack hold.</summary>
/// <param name="journal">Whether journald reads the lines. It takes a priority at the start of each, and adds the time itself.</param>
internal sealed class LineFormatter(bool journal) : ITextFormatter
{
    private readonly MessageTemplateTextFormatter _message = new("{Message:l}", CultureInfo.InvariantCulture);

    public void Format(LogEvent logEvent, TextWriter output)
    {
        using var message = new StringWriter(CultureInfo.InvariantCulture);
        _message.Format(logEvent, message);
        if (logEvent.Exception is { } error)
        {
            var stackLines = error.ToString().Split('\n', StringSplitOptions.TrimEntries);
            message.Write($" {string.Join(" | ", stackLines)}");
        }

        var prefix = journal ? SyslogPriorityOf(logEvent.Level) : $"{logEvent.Timestamp:HH:mm:ss} {WordFor(logEvent.Level),-7} ";
        output.WriteLine(prefix + Words.Printable(message.ToString()));
    }

    private static string SyslogPriorityOf(LogEventLevel level) =>
        level switch
        {
            >= LogEventLevel.Error => "<3>",
            LogEventLevel.Warning => "<4>",
            _ => "<6>",
        };

    private static string WordFor(LogEventLevel level) =>
        level switch
        {
            >= LogEventLevel.Error => "error",
            LogEventLevel.Warning => "warning",
            _ => "",
        };
}
