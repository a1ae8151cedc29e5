using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>A command's wait for a show or a recording. In a terminal it is one line that is drawn over; elsewhere it is silent.</summary>
internal sealed class Progress : IDisposable
{
    private const int BarWidth = 24;
    private const string ClearLine = "\r\e[K";

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly TextWriter _writer;
    private readonly bool _draws;
    private readonly StopSignals _stop = new();

    /// <param name="wait">Null waits only in a terminal.</param>
    public Progress(TextWriter writer, bool? wait)
    {
        (_writer, Waits) = (writer, wait ?? writer.IsTerminal());
        _draws = Waits && writer.TakesEscapes();
    }

    public bool Waits { get; }

    /// <param name="length">Null when there is no end.</param>
    public static string Line(double seconds, double? length, string more = "")
    {
        var done = (int)Math.Clamp(BarWidth * seconds / length ?? 0, 0, BarWidth);
        var time = length is { } end
            ? $"[{new string('#', done)}{new string('-', BarWidth - done)}] {ShowWords.Time(seconds)} / {ShowWords.Time(end)}"
            : ShowWords.Time(seconds);
        return string.Join("  ", new[] { time, more, "Ctrl-C ends it" }.Where(part => part.Length > 0));
    }

    /// <returns>After a moment, whether to go on: false after Ctrl-C.</returns>
    public async Task<bool> ShowAsync(double seconds, double? length, string more = "")
    {
        _writer.Write(_draws ? ClearLine + Line(seconds, length, more) : "");
        await Task.Delay(Interval, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return !_stop.Token.IsCancellationRequested;
    }

    public void End(string outcome) => _writer.WriteLine(_draws ? ClearLine + outcome : outcome);

    public void Dispose()
    {
        _writer.Write(_draws ? ClearLine : "");
        _stop.Dispose();
    }
}
