using System.Diagnostics;
using PixelBridge.Service.Diagnostics.Status;

namespace PixelBridge.Service.Cli.Commands;

/// <summary>
/// Helps a command to wait for a show or a recording. In a terminal it draws one line of progress, over and over. Elsewhere it is silent.
/// </summary>
internal sealed class Progress(TextWriter writer) : IDisposable
{
    private const int BarWidth = 24;
    private const string ClearLine = "\r\e[K";

    /// <summary>The service may be restarting, so the command keeps asking for this long before it gives up.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(20);

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly bool _draws = writer.SupportsEscapeCodes();
    private readonly StopSignals _stop = new();

    /// <summary>Whether the user has pressed Ctrl-C, or SIGTERM has come.</summary>
    public bool IsInterrupted => _stop.Token.IsCancellationRequested;

    /// <summary>Whether the service has failed to answer at some time during the wait.</summary>
    public bool HasLostContact { get; private set; }

    /// <param name="length">The whole length in seconds, or null when there is no set end.</param>
    public static string Line(double seconds, double? length, string note = "")
    {
        var time = ShowWords.Time(seconds);
        List<string> parts = [length is { } end ? $"[{Bar(seconds, end)}] {time} / {ShowWords.Time(end)}" : time];
        if (note.Length > 0)
        {
            parts.Add(note);
        }

        parts.Add("Ctrl-C ends it");
        return string.Join("  ", parts);
    }

    public void Draw(double seconds, double? length, string note = "")
    {
        if (_draws)
        {
            writer.Write(ClearLine + Line(seconds, length, note));
        }
    }

    /// <summary>Waits a moment, which Ctrl-C cuts short, and then asks the service for its state.</summary>
    /// <exception cref="CommandException">The service has stopped answering.</exception>
    public async Task<T> PollAsync<T>(Func<Task<T>> ask)
    {
        var silence = Stopwatch.StartNew();
        while (true)
        {
            await Task.Delay(Interval, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            try
            {
                return await ask();
            }
            catch (CommandException) when (silence.Elapsed < LongestSilence && !IsInterrupted)
            {
                HasLostContact = true;
            }
        }
    }

    /// <summary>Prints a line that stays, in place of the line of progress.</summary>
    public void WriteLine(string text)
    {
        Erase();
        writer.WriteLine(text);
    }

    public void Dispose()
    {
        Erase();
        _stop.Dispose();
    }

    private static string Bar(double seconds, double length)
    {
        var filled = (int)Math.Clamp(BarWidth * seconds / length, 0, BarWidth);
        return new string('#', filled).PadRight(BarWidth, '-');
    }

    private void Erase()
    {
        if (_draws)
        {
            writer.Write(ClearLine);
        }
    }
}
