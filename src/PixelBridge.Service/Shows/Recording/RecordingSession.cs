using PixelBridge.Output.Mapping;
using PixelBridge.Service.Config;
using PixelBridge.Service.Shows.Files;
using PixelBridge.Service.Shows.Fseq;

namespace PixelBridge.Service.Shows.Recording;

/// <summary>Fills a frame with the merged levels of these feeds, end to end. It is called on the receiving thread.</summary>
internal delegate void CopyLevels(FeedId[] feeds, Span<byte> frame);

/// <summary>The file that a recording is written to.</summary>
/// <param name="Sync">Returns when what has been written is on the disk.</param>
/// <param name="Room">Gives how many more bytes the disk may take.</param>
internal sealed record RecordingTarget(Stream File, Action Sync, Func<long> Room);

/// <summary>
/// Samples and writes the frames of one recording. The receiving thread copies the levels into a queue at each step, and does no
/// more. The writing thread compresses and writes them. If the writing thread falls behind until the queue is full, the recording
/// ends, because a gap would put all the rest out of time. Any thread may read the properties.
/// </summary>
internal sealed class RecordingSession : IDisposable
{
    /// <summary>A power cut loses what is queued and what is not yet committed. These two times come to less than 5 s.</summary>
    private static readonly TimeSpan LongestQueue = TimeSpan.FromSeconds(3.5);
    private static readonly TimeSpan BetweenCommits = TimeSpan.FromSeconds(1);

    private const int MostBytesQueued = 64 << 20;

    /// <summary>The queue is emptied this many times in the time that it takes to fill.</summary>
    private const int WritesPerQueue = 16;

    /// <summary>zstd may hold this much back, and then write it all at once.</summary>
    private const int MostBytesHeldBack = 1 << 18;

    private readonly RecordingRequest _request;
    private readonly RecordingTarget _target;
    private readonly FseqWriter _writer;
    private readonly TimeSpan _step;
    private readonly int _mostFrames;

    /// <summary>Each frame's stamp is its number in the recording.</summary>
    private readonly FrameQueue<int> _queue;

    // Only the receiving thread changes these.
    private TimeSpan? _startedAt;
    private volatile int _framesSampled;
    private volatile bool _fellBehind;

    // Only the writing thread changes these.
    private byte[] _levels = [];
    private long _bytesWritten;
    private volatile int _framesCommitted;
    private volatile bool _isDark;
    private volatile bool _isFinished;

    // Any thread may change these.
    private volatile bool _isSampling = true;
    private volatile string? _failure;

    /// <summary>Writes the file's header.</summary>
    /// <exception cref="ShowException">The disk is nearly full.</exception>
    public RecordingSession(RecordingRequest request, RecordingTarget target)
    {
        _request = request;
        _target = target;
        _step = TimeSpan.FromMilliseconds(request.StepMs);
        _mostFrames = request.Length is { } length ? (int)Math.Ceiling(length / _step) : int.MaxValue;
        if (target.Room() < FseqLimits.HeaderBytes + MostBytesHeldBack + request.Feeds.Sum(FeedTable.LengthOf))
        {
            throw ShowException.Full(request.Name, "recorded");
        }

        _writer = new FseqWriter(target.File, target.Sync, request.Feeds, request.StepMs);
        _bytesWritten = _writer.Bytes;
        var capacity = Math.Min((int)(LongestQueue / _step), MostBytesQueued / _writer.Channels);
        _queue = new FrameQueue<int>(capacity);
        _queue.Stock(_writer.Channels);
        Interval = _step * Math.Max(1, capacity / WritesPerQueue);
    }

    /// <summary>How often <see cref="Write"/> should be called. Nothing wakes the writer, so that sampling makes no system call.</summary>
    public TimeSpan Interval { get; }

    public bool IsSampling => _isSampling;

    public bool IsFinished => _isFinished;

    /// <summary>How much of the recording the file would hold after a power cut now.</summary>
    public TimeSpan Committed => _step * _framesCommitted;

    /// <summary>While the recording runs, this is what has been sampled. Afterwards it is what the file holds.</summary>
    public TimeSpan Recorded => _isFinished ? Committed : _step * _framesSampled;

    public long Bytes => Volatile.Read(ref _bytesWritten);

    /// <summary>Whether frames have been written, and every level in them is 0.</summary>
    public bool IsDark => _isDark;

    /// <summary>Why the recording ended before it was asked to, or null if it did not.</summary>
    public string? Trouble
    {
        get
        {
            if (_failure is null && _fellBehind)
            {
                return CannotGoOn("the disk is too slow. Use a faster card, or a longer \"stepMs\".");
            }

            return _failure;
        }
    }

    /// <summary>When the receiving thread must next call <see cref="Sample"/>.</summary>
    public TimeSpan NextDeadline
    {
        get
        {
            // The first frame is taken even if a stop has come before it, so that there is a show.
            if (_startedAt is not { } start)
            {
                return TimeSpan.Zero;
            }

            return _isSampling ? start + (_step * _framesSampled) : TimeSpan.MaxValue;
        }
    }

    /// <summary>Queues the present levels. The receiving thread calls this when <see cref="NextDeadline"/> has come.</summary>
    public void Sample(TimeSpan now, CopyLevels copyLevels)
    {
        if (_queue.IsFull)
        {
            _fellBehind = true;
            Stop();
            return;
        }

        // A step that this thread has missed is left out here, and the writer fills it with the frame before.
        _startedAt ??= now;
        var stepsSinceStart = (now - _startedAt.Value).Ticks / _step.Ticks;
        var frame = (int)Math.Min(stepsSinceStart, _mostFrames - 1);
        copyLevels(_request.Feeds, _queue.Rent(_writer.Channels));
        _queue.Add(frame);
        _framesSampled = frame + 1;
        if (_framesSampled == _mostFrames)
        {
            Stop();
        }
    }

    public void Stop() => _isSampling = false;

    /// <summary>Ends the recording early. The next <see cref="Write"/> finishes the file with the frames that it already has.</summary>
    /// <param name="reason">It follows "cannot be recorded further:", and has the cure in it.</param>
    public void Fail(string reason) => FailWith(CannotGoOn(reason));

    /// <summary>Writes what is queued, and finishes the file if sampling has ended. It may wait for the disk.</summary>
    public void Write()
    {
        var isLastWrite = true;
        try
        {
            // This is read before the queue is emptied, so that the last frame cannot arrive unseen between the two.
            var samplingHasEnded = !_isSampling && _framesSampled > 0;
            while (_queue.Count > 0 && _failure is null)
            {
                WriteNextFrame();
            }

            if (samplingHasEnded || _failure is not null)
            {
                _writer.Finish();
            }
            else
            {
                isLastWrite = false;
            }
        }
        catch (Exception error) when (ShowException.Explains(error))
        {
            FailWith(ShowException.About(_request.Name, "recorded further", error).Message);
        }
        finally
        {
            PublishProgress();
            _isFinished = isLastWrite;
        }
    }

    /// <summary>The file stays the caller's to close.</summary>
    public void Dispose() => _writer.Dispose();

    private string CannotGoOn(string reason) => $"{ShowName.Quote(_request.Name)} cannot be recorded further: {reason}";

    private void FailWith(string message)
    {
        _failure ??= message;
        Stop();
    }

    private void WriteNextFrame()
    {
        if (_writer.IsFull)
        {
            Fail("it has reached the limit of a file. Record the rest as another show.");
            return;
        }

        if (_target.Room() < _writer.Channels + MostBytesHeldBack)
        {
            FailWith(ShowException.Full(_request.Name, "recorded further").Message);
            return;
        }

        // If the receiving thread missed this step, the levels of the frame before are written again.
        if (_queue.Next == _writer.Frames)
        {
            _levels = _queue.Take(_levels);
        }

        var wasAllDark = _isDark || _writer.Frames == 0;
        _isDark = wasAllDark && !_levels.AsSpan().ContainsAnyExcept((byte)0);
        _writer.Append(_levels);

        // The first commit is made as early as it can be, so that a crash leaves a file that plays.
        var uncommitted = _step * (_writer.Frames - _writer.FramesCommitted);
        if (_writer.FramesCommitted == 0 || uncommitted >= BetweenCommits)
        {
            _writer.Commit();
        }

        PublishProgress();
    }

    private void PublishProgress()
    {
        _framesCommitted = _writer.FramesCommitted;
        Volatile.Write(ref _bytesWritten, _writer.Bytes);
    }
}
