using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Discovery;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Runtime.Discovery;

/// <summary>What the receiving thread leaves for the network thread: polls and queries to answer, and word that senders changed.</summary>
internal sealed class Inquiries : IDisposable
{
    /// <summary>With the network thread's pace, this bounds how many DDP replies a flood can draw.</summary>
    private const int MostQueries = 8;

    private readonly Lock _lock = new();
    private readonly PollSchedule _polls = new(new Random());
    private readonly Queue<(byte Id, Origin Origin)> _queries = new(MostQueries);
    private int _woken;

    /// <summary>What the network thread waits on.</summary>
    public Poller Poller { get; } = new();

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
                _queries.Enqueue((id, origin));
            }
        }

        Wake();
    }

    /// <summary>The network thread is about to look; anything after this wakes it again.</summary>
    public void Acknowledge() => Interlocked.Exchange(ref _woken, 0);

    public bool TryTakePoll(TimeSpan now, out ArtPoll poll, out Origin origin)
    {
        lock (_lock)
        {
            return _polls.TryTakeDue(now, out poll, out origin);
        }
    }

    public bool TryTakeQuery(out (byte Id, Origin Origin) query)
    {
        lock (_lock)
        {
            return _queries.TryDequeue(out query);
        }
    }

    public void Dispose() => Poller.Dispose();

    private void Wake()
    {
        if (Interlocked.Exchange(ref _woken, 1) == 0)
        {
            Poller.Wake();
        }
    }
}
