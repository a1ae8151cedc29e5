using PixelBridge.Output.Mapping;
using PixelBridge.Service.Config;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Recording;

/// <summary>Where a take is written.</summary>
/// <param name="Sync">Returns when what has been written is on the disk.</param>
/// <param name="Room">How many more bytes it may take.</param>
internal sealed record Medium(Stream File, Action Sync, Func<long> Room);

/// <summary>
/// One recording. The receiving thread copies the levels into a queue at each step, and does no more. Another thread packs and
/// writes them. If that one falls behind until the queue is full, the recording ends: a gap would put all the rest out of time.
/// </summary>
internal sealed class Take : IDisposable
{
    /// <summary>A power cut loses what is queued and what is not committed, and these two come to under 5 s.</summary>
    private static readonly TimeSpan LongestQueue = TimeSpan.FromSeconds(3.5);
    private static readonly TimeSpan BetweenCommits = TimeSpan.FromSeconds(1);

    private const int MostBytesQueued = 64 << 20;

    /// <summary>What zstd may hold back, and write all at once.</summary>
    private const int HeldBytes = 1 << 18;

    private readonly Medium _medium;
    private readonly FeedId[] _feeds;
    private readonly FseqWriter _writer;
    private readonly FrameQueue<int> _queue;
    private readonly TimeSpan _step;
    private readonly int _mostFrames;
    private byte[] _levels = [];
    private TimeSpan? _startedAt;
    private volatile int _sampled;
    private volatile bool _isSampling = true;
    private volatile bool _fellBehind;
    private string? _failure;
    private bool _hasLight;

    /// <param name="length">Null runs until it is stopped.</param>
    public Take(string name, Medium medium, FeedId[] feeds, int stepMs, TimeSpan? length)
    {
        (Name, _feeds, Length, _medium, _step) = (name, feeds, length, medium, TimeSpan.FromMilliseconds(stepMs));
        _mostFrames = length is null ? int.MaxValue : (int)Math.Ceiling(length.Value / _step);
        if (medium.Room() < FseqLimits.HeaderBytes + HeldBytes + feeds.Sum(FeedTable.LengthOf))
        {
            throw ShowException.Full(name, "recorded");
        }

        _writer = new FseqWriter(medium.File, medium.Sync, feeds, stepMs);
        var capacity = Math.Min((int)(LongestQueue / _step), MostBytesQueued / _writer.Channels);
        _queue = new FrameQueue<int>(capacity);
        _queue.Stock(_writer.Channels);
        Interval = _step * Math.Max(1, capacity / 16);
    }

    public string Name { get; }

    public TimeSpan? Length { get; }

    /// <summary>How often <see cref="Write"/> should be called. Nothing wakes the writer, so that sampling makes no system call.</summary>
    public TimeSpan Interval { get; }

    public bool IsFinished { get; private set; }

    /// <summary>Once it has finished, what the file holds.</summary>
    public TimeSpan Recorded => _step * (IsFinished ? _writer.FramesCommitted : _sampled);

    public long Bytes => _writer.Bytes;

    /// <summary>Frames have been written, and every level in them is 0.</summary>
    public bool IsDark => _writer.Frames > 0 && !_hasLight;

    /// <summary>Why it ended before it was asked to.</summary>
    public string? Trouble =>
        _failure
        ?? (
            _fellBehind
                ? $"{ShowName.Quote(Name)} cannot be recorded further: the disk is too slow. Use a faster card, or a longer \"stepMs\"."
                : null
        );

    /// <summary>The first frame is taken even if a stop has come before it, so that there is a show.</summary>
    public TimeSpan NextDeadline =>
        _startedAt is not { } start ? TimeSpan.Zero
        : _isSampling ? start + (_step * _sampled)
        : TimeSpan.MaxValue;

    /// <summary>For the receiving thread, when <see cref="NextDeadline"/> has come.</summary>
    public void Sample(TimeSpan now, CopyLevels copyLevels)
    {
        if (_queue.IsFull)
        {
            (_fellBehind, _isSampling) = (true, false);
            return;
        }

        // A step that this thread has missed is left out here, and the writer fills it with the frame before.
        var frame = (int)Math.Min((now - (_startedAt ??= now)).Ticks / _step.Ticks, _mostFrames - 1);
        copyLevels(_feeds, _queue.Rent(_writer.Channels));
        _queue.Add(frame);
        _sampled = frame + 1;
        if (_sampled == _mostFrames)
        {
            Stop();
        }
    }

    public void Stop() => _isSampling = false;

    /// <summary>Writes what is queued, and finishes the file if sampling has ended. It may wait for the disk.</summary>
    public void Write()
    {
        try
        {
            var ends = !_isSampling && _sampled > 0;
            while (_queue.Count > 0 && _failure is null)
            {
                _levels = _queue.Next == _writer.Frames ? _queue.Take(_levels) : _levels;
                Append();
            }

            if (!ends && _failure is null)
            {
                return;
            }

            Stop();
            _writer.Finish();
        }
        catch (Exception error) when (ShowException.Explains(error))
        {
            Stop();
            _failure ??= ShowException.About(Name, "recorded further", error).Message;
        }

        IsFinished = true;
    }

    public void Dispose()
    {
        _writer.Dispose();
        _medium.File.Dispose();
    }

    private void Append()
    {
        if (_writer.IsFull)
        {
            _failure =
                $"{ShowName.Quote(Name)} cannot be recorded further: it has reached the limit of a file. Record the rest as another show.";
        }
        else if (_medium.Room() < _writer.Channels + HeldBytes)
        {
            _failure = ShowException.Full(Name, "recorded further").Message;
        }
        else
        {
            _hasLight = _hasLight || _levels.AsSpan().ContainsAnyExcept((byte)0);
            _writer.Append(_levels);

            // The first frame is committed at once, so that a crash never leaves a file that cannot be played.
            if (_writer.Frames == 1 || _step * (_writer.Frames - _writer.FramesCommitted) >= BetweenCommits)
            {
                _writer.Commit();
            }
        }
    }
}
