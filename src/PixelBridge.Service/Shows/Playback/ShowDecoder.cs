using PixelBridge.Output.Driving;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>
/// Reads one playlist's frames ahead of their time, on a thread that may wait for the disk. It runs on from one show into the next,
/// so the player sees one unbroken line of frames.
/// </summary>
/// <param name="wakePlayer">Has the player look at the queue soon.</param>
internal sealed class ShowDecoder(Playlist playlist, Playhead playhead, ShowLog log, MonotonicClock clock, Action wakePlayer) : IDisposable
{
    /// <summary>This is 0.8 s at 40 frames a second. A show with very wide frames gets fewer.</summary>
    private const int MostFramesAhead = 32;
    private const int FewestFramesAhead = 4;
    private const int MostBytesAhead = 4 << 20;

    /// <summary>How often a playlist with nothing to play is tried again.</summary>
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(0.5);

    /// <summary>An idle list with nothing to play keeps its last picture until its files have stood still for this long.</summary>
    private static readonly TimeSpan LongestWaitForACopy = TimeSpan.FromSeconds(10);

    /// <summary>
    /// A file that has changed is tried only when it has stood still for this long. A copy over the network may give the file its full
    /// size first, and the part that has not arrived would play as black.
    /// </summary>
    private static readonly TimeSpan SettleTime = TimeSpan.FromSeconds(1);

    /// <summary>While some shows play and others have failed, the files of those are looked at this often.</summary>
    private static readonly TimeSpan BetweenLooksAtFailures = TimeSpan.FromSeconds(2);

    private readonly DiskWait _diskWait = new(clock);
    private volatile int _framesAhead = MostFramesAhead;
    private volatile bool _isCancelled;
    private volatile bool _hasNothingToPlay;

    private ShowFile? _file;
    private int _showIndex;
    private bool _isInShow;
    private bool _hasBegun;
    private bool _isFinished;
    private bool _isEndMarked;
    private int _failuresInARow;
    private volatile bool _lastShowFailed;

    // These two are positions of the playhead.
    private TimeSpan _showStartsAt;
    private TimeSpan _nextFrameAt = playlist.StartAt;

    // While nothing can be played, these say what the files were like at the last try, and when they were last seen to change.
    private FileVersion[] _unplayableFiles = [];
    private TimeSpan _filesChangedAt;
    private TimeSpan _nothingToPlaySince;
    private TimeSpan _failuresLookedAt;

    public Playlist Playlist => playlist;

    public Playhead Playhead => playhead;

    public FrameQueue<DecodedFrame> Frames { get; } = new(MostFramesAhead);

    /// <summary>
    /// The queue is filled only when it is half empty, so that the thread wakes a few times a second and not for each frame.
    /// </summary>
    public bool NeedsFilling => Frames.Count <= _framesAhead / 2;

    /// <summary>Whether every show of a repeating playlist failed at its last try.</summary>
    public bool HasNothingToPlay => _hasNothingToPlay;

    /// <summary>How long the present call to the disk has lasted. Any thread may ask.</summary>
    public TimeSpan WaitingForDisk => _diskWait.Length;

    /// <summary>Whether the last show that it tried has failed.</summary>
    public bool HasFailed => _lastShowFailed;

    public bool IsCancelled => _isCancelled;

    /// <summary>Its thread is about to wait behind others that are stuck on the same disk. That counts as waiting for the disk.</summary>
    public void NoteWaitingForDisk() => _diskWait.Begin();

    private bool HasEveryShowFailed => _failuresInARow == playlist.Names.Count;

    /// <summary>Any thread may call it. <see cref="FillQueue"/> returns as soon as the disk lets it.</summary>
    public void Cancel() => _isCancelled = true;

    /// <returns>How long to wait before the next call, unless the player asks for frames sooner.</returns>
    public TimeSpan FillQueue()
    {
        try
        {
            _diskWait.Begin();
            if (HasEveryShowFailed && AreFilesWorthATry())
            {
                _failuresInARow = 0;
            }

            while (!_isCancelled && !_isFinished && Frames.Count < _framesAhead)
            {
                _diskWait.Begin();
                if (HasReachedTheEnd())
                {
                    MarkEnd();
                    _isFinished = true;
                    CloseFile();
                }
                else if (HasEveryShowFailed)
                {
                    WaitForAGoodFile();
                    return RetryInterval;
                }
                else
                {
                    DecodeOrPassOver();
                }
            }

            return ForgetFailuresOfReplacedFiles();
        }
        finally
        {
            _diskWait.End();
        }
    }

    public void Dispose() => CloseFile();

    private bool HasReachedTheEnd() =>
        playlist.Mode switch
        {
            PlayMode.Once => _showIndex == playlist.Names.Count,

            // Whoever asked for a loop that cannot even begin is told so, and would not expect it to start later.
            PlayMode.Loop => _lastShowFailed && !_hasBegun,
            _ => false,
        };

    /// <summary>Adds the present show's next frame to the queue. At the show's end, or if it fails, it moves on to the next show.</summary>
    private void DecodeOrPassOver()
    {
        var name = playlist.Names[_showIndex];
        try
        {
            if (!_isInShow)
            {
                BeginShow(name);
            }

            if (TryDecodeFrame(_file!))
            {
                return;
            }

            _showStartsAt += _file!.Show.Header.Length;
            _failuresInARow = 0;
        }
        catch (Exception error)
        {
            PassOver(name, error);
        }

        _isInShow = false;
        _showIndex++;
        if (playlist.Mode != PlayMode.Once)
        {
            _showIndex %= playlist.Names.Count;
        }
    }

    private void BeginShow(string name)
    {
        // A short loop comes here very often, so its file is opened again only if it has been replaced.
        if (_file is null || _file.Show.Name != name || _file.Version != playlist.Folder.VersionOf(name))
        {
            CloseFile();
            _file = playlist.Folder.Open(name);
            log.NoteOpened(_file);
        }

        if (_lastShowFailed)
        {
            // The time that was lost to the failure is not made up, so this show starts where the playhead was last seen.
            _nextFrameAt = Times.Later(_nextFrameAt, playhead.Position);
            _showStartsAt = _nextFrameAt;
            _lastShowFailed = false;
        }

        _framesAhead = Math.Clamp(MostBytesAhead / _file.Show.Header.Channels, FewestFramesAhead, MostFramesAhead);
        _isInShow = true;
    }

    /// <returns>False at the show's end.</returns>
    private bool TryDecodeFrame(ShowFile file)
    {
        // After a stall of the disk the playhead is ahead of the queue, and the frames between the two are skipped.
        var header = file.Show.Header;
        var number = header.FrameAt(Times.Later(_nextFrameAt, playhead.Position) - _showStartsAt);
        if (number == header.Frames)
        {
            return false;
        }

        // A compressed file can be entered only at the start of a block, so the frames from there to this one are read too.
        var levels = Frames.Rent(header.Channels);
        file.Reader.Approach(number);
        while (file.Reader.Next <= number)
        {
            if (_isCancelled)
            {
                return true;
            }

            _diskWait.Begin();
            file.Read(levels);
        }

        var dueAt = _showStartsAt + header.TimeOf(number);
        var skipped = (int)Math.Max(0, (dueAt - _nextFrameAt) / header.Step);
        log.NoteDecoded(file.Show.Name, number);
        _nextFrameAt = dueAt + header.Step;
        _failuresInARow = 0;
        _hasBegun = true;
        _hasNothingToPlay = false;
        _isEndMarked = false;
        Add(new DecodedFrame(file.Show, number, dueAt, skipped));
        return true;
    }

    private void PassOver(string name, Exception error)
    {
        // A failure inside a show belongs to the file as it was opened. Another file may have its name by now.
        var failedFrame = _isInShow ? _file!.Reader.Next : 0;
        var version = _isInShow ? _file!.Version : playlist.Folder.VersionOf(name);
        CloseFile();
        if (!_isCancelled)
        {
            log.NoteFailure(name, version, failedFrame, error);
        }

        _failuresInARow++;
        _lastShowFailed = true;
    }

    /// <summary>Every show has failed in turn. With no end mark in its queue, the player keeps its last picture.</summary>
    private void WaitForAGoodFile()
    {
        if (!_hasNothingToPlay)
        {
            _hasNothingToPlay = true;
            _nothingToPlaySince = clock.Now;
        }

        LookForChangedFiles();
        var quietFor = clock.Now - Times.Later(_nothingToPlaySince, _filesChangedAt);
        var mayGetAFileSoon = _hasBegun && quietFor < LongestWaitForACopy;
        if (playlist.Mode == PlayMode.IdleList && !_isEndMarked && !mayGetAFileSoon)
        {
            MarkEnd();
        }

        // A player with an empty queue sleeps. This has it move the playhead, from which the next good file will start.
        wakePlayer();
    }

    /// <summary>A playlist that has never played has no picture to protect, so it does not wait for its files to settle.</summary>
    private bool AreFilesWorthATry()
    {
        LookForChangedFiles();
        return !_hasBegun || clock.Now - _filesChangedAt >= SettleTime;
    }

    /// <summary>A file that is being copied in changes from one look to the next.</summary>
    private void LookForChangedFiles()
    {
        FileVersion[] files = [.. playlist.Names.Select(playlist.Folder.VersionOf)];
        if (!files.SequenceEqual(_unplayableFiles))
        {
            _unplayableFiles = files;
            _filesChangedAt = clock.Now;
        }
    }

    /// <summary>A show's next turn may be hours away. The status must not call it missing for all that time after it has arrived.</summary>
    /// <returns>How long to wait before the next look.</returns>
    private TimeSpan ForgetFailuresOfReplacedFiles()
    {
        if (_isCancelled || playlist.Mode != PlayMode.IdleList || !log.HasFailures)
        {
            return TimeSpan.MaxValue;
        }

        if (clock.Now - _failuresLookedAt >= BetweenLooksAtFailures)
        {
            _failuresLookedAt = clock.Now;
            foreach (var failure in log.FailuresOf(playlist.Names))
            {
                _diskWait.Begin();
                log.NoteVersion(failure.Name, playlist.Folder.VersionOf(failure.Name));
            }
        }

        return BetweenLooksAtFailures;
    }

    private void MarkEnd()
    {
        Frames.Rent(0);
        Add(DecodedFrame.EndMark(_nextFrameAt));
        _isEndMarked = true;
    }

    private void Add(DecodedFrame frame)
    {
        Frames.Add(frame);
        if (Frames.Count == 1)
        {
            wakePlayer();
        }
    }

    private void CloseFile()
    {
        var file = _file;
        _file = null;
        file?.Dispose();
    }
}
