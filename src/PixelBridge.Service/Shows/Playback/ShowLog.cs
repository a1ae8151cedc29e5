using PixelBridge.Output.Driving;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>
/// Remembers what is wrong with one player's shows, for the status. It logs each thing once, however often the playlist repeats.
/// Any thread may use it.
/// </summary>
/// <param name="warningsAbout">Says what a show will not do well in the present patch.</param>
internal sealed class ShowLog(Func<Show, IEnumerable<string>> warningsAbout, FailureGuard guard, MonotonicClock clock, ILogger logger)
{
    // A MultiSync master chooses the names, so both what is remembered and what is logged have a limit.
    private const int MostWarningsRemembered = 256;
    private const int MostLinesAMinute = 30;

    private readonly Lock _lock = new();
    private readonly Dictionary<string, Failure> _failures = [];
    private readonly HashSet<string> _warningsLogged = [];
    private readonly RateLimit _lineLimit = new(MostLinesAMinute, TimeSpan.FromMinutes(1));

    public bool HasFailures
    {
        get
        {
            lock (_lock)
            {
                return _failures.Count > 0;
            }
        }
    }

    public IReadOnlyList<ShowFailure> FailuresOf(IEnumerable<string> names)
    {
        lock (_lock)
        {
            return [.. names.Distinct().Where(_failures.ContainsKey).Select(name => _failures[name].Report)];
        }
    }

    public bool HasFailed(string name)
    {
        lock (_lock)
        {
            return _failures.ContainsKey(name);
        }
    }

    /// <summary>A failure is over when another file has the show's name.</summary>
    public void NoteVersion(string name, FileVersion version)
    {
        lock (_lock)
        {
            if (_failures.TryGetValue(name, out var failure) && failure.Version != version)
            {
                _failures.Remove(name);
            }
        }
    }

    public void NoteOpened(ShowFile file)
    {
        NoteVersion(file.Show.Name, file.Version);
        string[] warnings = [.. warningsAbout(file.Show)];
        List<string> lines = [];
        lock (_lock)
        {
            if (_warningsLogged.Count >= MostWarningsRemembered)
            {
                _warningsLogged.Clear();
            }

            foreach (var warning in warnings)
            {
                if (_warningsLogged.Add(warning) && _lineLimit.TryTake(clock.Now))
                {
                    lines.Add(warning);
                }
            }
        }

        lines.ForEach(logger.Warning);
    }

    /// <summary>A failure is over once the show has got past the frame at which it failed.</summary>
    public void NoteDecoded(string name, int frame)
    {
        lock (_lock)
        {
            if (_failures.TryGetValue(name, out var failure) && frame >= failure.Frame)
            {
                _failures.Remove(name);
            }
        }
    }

    /// <param name="frame">The frame that could not be read, or 0 if the show could not be opened.</param>
    public void NoteFailure(string name, FileVersion version, int frame, Exception error)
    {
        var explanation = Explain(name, error);
        var message = explanation.Message;
        var report = new ShowFailure(name, explanation.Fault, message, clock.Now);
        bool isNews;
        lock (_lock)
        {
            // A file that is being copied in fails with other figures at each try. It is logged again once it stands still.
            var last = _failures.GetValueOrDefault(name);
            isNews = last is null || (last.Version == version && last.LoggedMessage != message);
            _failures[name] = new Failure(report, isNews ? message : last!.LoggedMessage, version, frame);
            isNews = isNews && _lineLimit.TryTake(clock.Now);
        }

        if (isNews)
        {
            logger.Warning(message);
        }
    }

    /// <summary>The player has moved on to other shows.</summary>
    public void Forget(string? except = null)
    {
        lock (_lock)
        {
            foreach (var name in _failures.Keys.Where(name => name != except).ToArray())
            {
                _failures.Remove(name);
            }
        }
    }

    private ShowException Explain(string name, Exception error)
    {
        if (error is ShowException explained)
        {
            return explained;
        }

        if (!ShowException.Explains(error))
        {
            guard.Report(DecoderThreads.Part, error);
        }

        return ShowException.About(name, "read", error);
    }

    private sealed record Failure(ShowFailure Report, string LoggedMessage, FileVersion Version, int Frame);
}
