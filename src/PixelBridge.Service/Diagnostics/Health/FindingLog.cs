using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Diagnostics.Health;

/// <summary>Logs each warning and fault once when it comes, and once when it has gone.</summary>
internal sealed class FindingLog(ILogger logger)
{
    /// <summary>A finding that comes back within this time is the same one, and is not logged again.</summary>
    private static readonly TimeSpan GoneAfter = TimeSpan.FromSeconds(10);

    /// <summary>A console that has just started may take this long to send all its universes.</summary>
    private static readonly TimeSpan InputSettlesIn = TimeSpan.FromSeconds(5);

    private readonly Lock _lock = new();
    private readonly Dictionary<Identity, Sighting> _known = [];

    /// <param name="planIsNew">
    /// Whether a config has just been applied. Its warnings are then logged even if the last one had them too.
    /// </param>
    public void Follow(IReadOnlyList<Finding> findings, TimeSpan now, bool planIsNew = false)
    {
        lock (_lock)
        {
            if (planIsNew)
            {
                foreach (var identity in _known.Keys.Where(identity => identity.Topic == BoardCheck.ConfigTopic).ToArray())
                {
                    _known.Remove(identity);
                }
            }

            foreach (var finding in findings.Where(finding => finding is { Level: >= Severity.Warning, IsLoggedElsewhere: false }))
            {
                NoteSeen(finding, now);
            }

            foreach (var identity in _known.Keys.Where(identity => _known[identity].IsOver(now)).ToArray())
            {
                NoteGone(identity);
            }
        }
    }

    private void NoteSeen(Finding finding, TimeSpan now)
    {
        var identity = new Identity(finding.Topic, finding.Message, finding.Place?.Path);
        var earlier = _known.GetValueOrDefault(identity) ?? new Sighting(now, now, IsLogged: false);
        var isDue = finding.Topic != InputCheck.Topic || now - earlier.FirstSeenAt >= InputSettlesIn;
        if (isDue && !earlier.IsLogged)
        {
            Action<string> write = finding.Level == Severity.Fault ? logger.Error : logger.Warning;
            write(finding.ToString());
        }

        _known[identity] = new Sighting(earlier.FirstSeenAt, now, earlier.IsLogged || isDue);
    }

    private void NoteGone(Identity identity)
    {
        // A universe also stops being missed when the whole console stops. The senders' own log lines tell which of the two it was.
        if (identity.Topic != InputCheck.Topic)
        {
            logger.FindingGone(identity.Message);
        }

        _known.Remove(identity);
    }

    private sealed record Identity(string Topic, string Message, string? Path);

    private sealed record Sighting(TimeSpan FirstSeenAt, TimeSpan LastSeenAt, bool IsLogged)
    {
        public bool IsOver(TimeSpan now) => IsLogged ? now - LastSeenAt >= GoneAfter : LastSeenAt < now;
    }
}
