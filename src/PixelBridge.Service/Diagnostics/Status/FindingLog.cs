using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Diagnostics.Status;

/// <summary>Logs each warning and fault of the <see cref="Verdict"/> once when it comes, and once when it has gone.</summary>
internal sealed class FindingLog(ILogger logger)
{
    /// <summary>One that comes and goes faster than this is one finding.</summary>
    private static readonly TimeSpan Gone = TimeSpan.FromSeconds(10);

    /// <summary>A console that has just started may take one keep-alive to send all its universes.</summary>
    private static readonly TimeSpan InputSettles = TimeSpan.FromSeconds(5);

    /// <summary>Gathering the findings takes as much CPU as three frames, so it is not done at every turn.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(2.5);

    private readonly Lock _lock = new();
    private readonly Dictionary<Identity, Sighting> _known = [];

    /// <summary>When to call <see cref="Follow"/> again if nothing is known to have changed.</summary>
    public TimeSpan DueAt { get; private set; }

    /// <param name="applied">A config has just been applied, and whoever saved it looks for its warnings now.</param>
    public void Follow(IReadOnlyList<Finding> findings, TimeSpan now, bool applied = false)
    {
        lock (_lock)
        {
            DueAt = now + Interval;
            foreach (var key in _known.Keys.Where(key => applied && key.Topic == BoardCheck.ConfigTopic).ToArray())
            {
                _known.Remove(key);
            }

            foreach (var finding in findings.Where(finding => finding is { Level: >= Severity.Warning, IsLoggedElsewhere: false }))
            {
                var key = new Identity(finding.Topic, finding.Message, finding.Place?.Path);
                var (since, _, logged) = _known.GetValueOrDefault(key, new(now, now, Logged: false));
                var due = finding.Topic != InputCheck.Topic || now - since >= InputSettles;
                if (due && !logged)
                {
                    Action<string> write = finding.Level == Severity.Fault ? logger.Error : logger.Warning;
                    write(finding.ToString());
                }

                _known[key] = new(since, now, logged || due);
            }

            foreach (var key in _known.Keys.Where(key => _known[key].IsOver(now)).ToArray())
            {
                // A universe stops being missed when the whole console stops, too, and the senders' own lines tell which it was.
                if (key.Topic != InputCheck.Topic)
                {
                    logger.FindingGone(key.Message);
                }

                _known.Remove(key);
            }
        }
    }

    private sealed record Identity(string Topic, string Message, string? Path);

    private sealed record Sighting(TimeSpan Since, TimeSpan Seen, bool Logged)
    {
        public bool IsOver(TimeSpan now) => Logged ? now - Seen >= Gone : Seen < now;
    }
}
