namespace PixelBridge.Service.Platform.Logging;

/// <summary>The lines of the service's log. The first three take a text that the caller has put together.</summary>
internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "{Text}")]
    public static partial void News(this ILogger logger, string text);

    [LoggerMessage(LogLevel.Warning, "{Text}")]
    public static partial void Warning(this ILogger logger, string text);

    [LoggerMessage(LogLevel.Error, "{Text}")]
    public static partial void Error(this ILogger logger, string text);

    [LoggerMessage(LogLevel.Information, "PixelBridge {Version} is starting on {Board}.")]
    public static partial void Starting(this ILogger logger, Version version, string board);

    [LoggerMessage(LogLevel.Error, "An unexpected error stopped {Part}, which will be tried again. Please report this line.")]
    public static partial void PartFailed(this ILogger logger, Exception error, string part);

    [LoggerMessage(LogLevel.Information, "Stopped.")]
    public static partial void Stopped(this ILogger logger);

    [LoggerMessage(LogLevel.Information, "Running {Path}: {Summary}.")]
    public static partial void ConfigApplied(this ILogger logger, string path, string summary);

    [LoggerMessage(LogLevel.Error, "The edit of {Path} was not applied, and the show goes on as before. Mend this and save again:")]
    public static partial void ConfigRejected(this ILogger logger, string path);

    [LoggerMessage(LogLevel.Error, "{Path} is not running yet. {Reason}")]
    public static partial void ConfigNotStarted(this ILogger logger, string path, string reason);

    [LoggerMessage(LogLevel.Information, "Reading {Path} again, as asked by SIGHUP.")]
    public static partial void ReloadRequested(this ILogger logger, string path);

    [LoggerMessage(
        LogLevel.Error,
        "RUNNING ON THE LAST GOOD CONFIG ({Copy}), because {Path} has errors. Mend this, and it applies by itself:"
    )]
    public static partial void RunningOnLastGood(this ILogger logger, string copy, string path);

    [LoggerMessage(LogLevel.Information, "The config file held an edit that never ran. It is kept as {Copy}.")]
    public static partial void ReplacedEditKept(this ILogger logger, string copy);

    [LoggerMessage(
        LogLevel.Warning,
        "{What} cannot be kept in {Folder}: {Reason}. The show goes on; free some space or make the folder writable."
    )]
    public static partial void CannotKeep(this ILogger logger, string what, string folder, string reason);

    [LoggerMessage(LogLevel.Error, "{Outputs}. {Cause} {Cure}")]
    public static partial void OutputFailed(this ILogger logger, string outputs, string cause, string cure);

    [LoggerMessage(LogLevel.Information, "{Outputs} again.")]
    public static partial void OutputRecovered(this ILogger logger, string outputs);

    [LoggerMessage(
        LogLevel.Warning,
        "Frames on the pins ran out of data on their way and were sent again: {Count}. "
            + "If the pixels flicker, stop heavy USB, disk or camera use."
    )]
    public static partial void Underran(this ILogger logger, long count);

    [LoggerMessage(
        LogLevel.Warning,
        "Output \"{Output}\" has had no data for {Seconds} s, so its onLoss action ({Action}) applies. Check the console and the cable."
    )]
    public static partial void OutputLost(this ILogger logger, string output, double seconds, string action);

    [LoggerMessage(LogLevel.Information, "Output \"{Output}\" has data again.")]
    public static partial void OutputHasData(this ILogger logger, string output);

    [LoggerMessage(LogLevel.Information, "No longer so: {Finding}")]
    public static partial void FindingGone(this ILogger logger, string finding);

    [LoggerMessage(
        LogLevel.Warning,
        "A sender is not being shown, because its packets are not valid {Protocol}. "
            + "Check the sender's protocol and port; the web page counts them by reason."
    )]
    public static partial void DamagedPackets(this ILogger logger, string protocol);

    [LoggerMessage(
        LogLevel.Warning,
        "The picture may be jerky. The kernel has dropped {Count} packets, because they came faster than they were read. "
            + "Send by unicast or multicast rather than broadcast, or raise net.core.rmem_max."
    )]
    public static partial void KernelDropped(this ILogger logger, long count);

    [LoggerMessage(
        LogLevel.Warning,
        "Senders are changing too fast to log; {Count} changes were left out. The web page shows who is sending now."
    )]
    public static partial void ChangesLeftOut(this ILogger logger, long count);

    [LoggerMessage(LogLevel.Information, "The web page is at http://{Address}/")]
    public static partial void WebListening(this ILogger logger, string address);

    [LoggerMessage(LogLevel.Error, "The web server has met an error, which does not affect the lights. {Reason}")]
    public static partial void WebServerError(this ILogger logger, Exception? error, string reason);

    [LoggerMessage(LogLevel.Information, "Output \"{Output}\" shows the test pattern {Pattern} for {Seconds} s.")]
    public static partial void Testing(this ILogger logger, string output, string pattern, double seconds);

    [LoggerMessage(LogLevel.Information, "Output \"{Output}\" is handed back to the console.")]
    public static partial void TestEnded(this ILogger logger, string output);

    [LoggerMessage(LogLevel.Warning, "Blackout: every output is dark until it is ended on the page, or the service restarts.")]
    public static partial void BlackoutBegan(this ILogger logger);

    [LoggerMessage(LogLevel.Information, "The blackout has ended.")]
    public static partial void BlackoutEnded(this ILogger logger);
}
