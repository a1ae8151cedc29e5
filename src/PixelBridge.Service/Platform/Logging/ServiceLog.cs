using PixelBridge.Service.Platform.Linux;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace PixelBridge.Service.Platform.Logging;

/// <summary>
/// The log on standard output. A thread of its own writes it. If the reader is blocked, lines are dropped and nobody waits.
/// </summary>
internal static class ServiceLog
{
    private const int MostWaitingLines = 1000;

    private static readonly TimeSpan LongestClose = TimeSpan.FromSeconds(1);

    public static Logger Create(LogEventLevel least)
    {
        // systemd sets this variable when standard output leads to the journal.
        var formatter = new LineFormatter(journal: Environment.GetEnvironmentVariable("JOURNAL_STREAM") is not null);
        return new LoggerConfiguration()
            .MinimumLevel.Is(least)
            .MinimumLevel.Override("Microsoft", LogEventLevel.Fatal)
            .WriteTo.Async(sink => sink.Console(formatter), bufferSize: MostWaitingLines, blockWhenFull: false)
            .CreateLogger();
    }

    /// <summary>
    /// Writes the lines that are left. A blocked reader holds that up for ever, so it is done on a thread that can be left behind.
    /// </summary>
    public static void Close(Logger logger)
    {
        var closing = Threads.Start("log", realTime: false, logger.Dispose);
        closing.Join(LongestClose);
    }
}
