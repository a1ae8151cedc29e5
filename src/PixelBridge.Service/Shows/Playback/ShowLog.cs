using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>Keeps what is wrong with one deck's shows for the status, and logs each thing once, however often a list comes round.</summary>
/// <param name="gaps">What a show does not cover in the present patch.</param>
internal sealed class ShowLog(Func<Show, string[]> gaps, Func<TimeSpan> now, ILogger logger)
{
    /// <summary>A master chooses names, so what is remembered and what is logged are bounded.</summary>
    private const int MostKept = 256;
    private const int MostLinesAMinute = 30;

    private readonly Lock _lock = new();
    private readonly Dictionary<string, string> _failures = [];
    private readonly HashSet<string> _gapsLogged = [];
    private (TimeSpan Until, int Lines) _minute;

    public string[] Failures
    {
        get
        {
            lock (_lock)
            {
                return [.. _failures.Values];
            }
        }
    }

    public void Opened(Show show)
    {
        lock (_lock)
        {
            if (_gapsLogged.Count >= MostKept)
            {
                _gapsLogged.Clear();
            }

            foreach (var gap in gaps(show).Where(_gapsLogged.Add))
            {
                Warn(gap);
            }
        }
    }

    public void Failed(string name, string message)
    {
        lock (_lock)
        {
            if (_failures.GetValueOrDefault(name) != message)
            {
                Warn(_failures[name] = message);
            }
        }
    }

    /// <summary>The show has been read to its end.</summary>
    public void Played(string name)
    {
        lock (_lock)
        {
            _failures.Remove(name);
        }
    }

    public bool HasFailed(string name)
    {
        lock (_lock)
        {
            return _failures.ContainsKey(name);
        }
    }

    /// <summary>The deck has moved on to other shows.</summary>
    public void Forget(string? except = null)
    {
        lock (_lock)
        {
            foreach (var name in _failures.Keys.Where(name => name != except))
            {
                _failures.Remove(name);
            }
        }
    }

    private void Warn(string message)
    {
        _minute = now() < _minute.Until ? _minute : (now() + TimeSpan.FromMinutes(1), 0);
        if (++_minute.Lines <= MostLinesAMinute)
        {
            logger.Warning(message);
        }
    }
}
