using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Discovery;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Runtime.Discovery;

/// <param name="Id">What is asked for, such as the status or the config.</param>
internal readonly record struct DdpQuery(byte Id, Origin Origin);

/// <summary>
/// What the receiving thread leaves for the network thread: the polls and queries to answer, and the news that senders have changed.
/// Leaving something here allocates nothing, and wakes the network thread.
/// </summary>
internal sealed class Inquiries : IDisposable
{
    /// <summary>Together with the network thread's rest, this bounds how many replies a flood of DDP queries can draw.</summary>
    public const int MostQueries = 8;

    private readonly Lock _lock = new();
    private readonly PollSchedule _polls = new(new Random());
    private readonly Queue<DdpQuery> _queries = new(MostQueries);
    private bool _hasBeenWoken;

    /// <summary>What the network thread waits on.</summary>
    public Poller Poller { get; } = new();

    /// <summary>When the next reply to a poll is due.</summary>
    public TimeSpan NextDeadline
    {
        get
        {
            lock (_lock)
            {
                return _polls.NextDeadline;
            }
        }
    }

    public void Polled(ArtPoll poll, in Origin origin, TimeSpan now)
    {
        lock (_lock)
        {
            _polls.Polled(poll, origin, now);
        }

        Wake();
    }

    /// <summary>The senders or the patch have changed, so controllers that asked for news are owed a reply.</summary>
    public void NodeChanged(TimeSpan now)
    {
        lock (_lock)
        {
            _polls.Changed(now);
        }

        Wake();
    }

    public void Queried(byte id, in Origin origin)
    {
        lock (_lock)
        {
            if (_queries.Count < MostQueries)
            {
                _queries.Enqueue(new DdpQuery(id, origin));
            }
        }

        Wake();
    }

    /// <summary>The network thread calls this just before it looks for work. Anything that is left after that wakes it again.</summary>
    public void Acknowledge() => Interlocked.Exchange(ref _hasBeenWoken, false);

    public bool TryTakePoll(TimeSpan now, out ArtPoll poll, out Origin origin)
    {
        lock (_lock)
        {
            return _polls.TryTakeDue(now, out poll, out origin);
        }
    }

    public bool TryTakeQuery(out DdpQuery query)
    {
        lock (_lock)
        {
            return _queries.TryDequeue(out query);
        }
    }

    public void Dispose() => Poller.Dispose();

    /// <summary>Waking is a system call, so a flood of packets makes only one until the network thread has looked.</summary>
    private void Wake()
    {
        var hadBeenWoken = Interlocked.Exchange(ref _hasBeenWoken, true);
        if (!hadBeenWoken)
        {
            Poller.Wake();
        }
    }
}
