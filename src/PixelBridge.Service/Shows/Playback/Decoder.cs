using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Playback;

/// <summary>
/// Reads a cue's frames ahead of their time, on a thread that may wait for the disk. It runs on from one show into the next, so
/// that the deck sees one unbroken line of frames.
/// </summary>
/// <param name="wanted">The newest cue.</param>
/// <param name="wake">Called when a frame is added to a queue that was empty.</param>
internal sealed class Decoder(Func<Cue> wanted, ShowLog log, Action wake) : IDisposable
{
    /// <summary>0.8 s at 40 frames a second. A show with very wide frames gets fewer.</summary>
    private const int MostAhead = 32;
    private const int MostBytesAhead = 4 << 20;
    private const int LeastAhead = 4;

    /// <summary>How often a list with nothing to play is tried again.</summary>
    private static readonly TimeSpan Rest = TimeSpan.FromSeconds(1);

    private Cue? _cue;
    private ShowFile? _file;
    private ShowFolder? _folder;
    private volatile int _ahead = MostAhead;
    private int _index;
    private int _failuresInARow;
    private bool _isOpen;
    private bool _hasEnded;
    private bool _markedEnd;

    // On the cue's playhead: when the present show began, and when the last frame that was added ends.
    private TimeSpan _showAt;
    private TimeSpan _until;

    public FrameQueue<FrameStamp> Frames { get; } = new(MostAhead);

    /// <summary>Frames are made in batches, so that the thread wakes a few times a second and not for each.</summary>
    public bool IsLow => Frames.Count <= _ahead / 2;

    /// <summary>Fills the queue.</summary>
    /// <returns>How long until it should be called again, if the queue is not emptied and no new cue comes.</returns>
    public TimeSpan Work()
    {
        while (true)
        {
            if (wanted() is var cue && cue != _cue)
            {
                (_cue, _index, _failuresInARow, _isOpen, _hasEnded) = (cue, 0, 0, false, false);
                (_showAt, _until, _markedEnd) = (TimeSpan.Zero, cue.Head.Position, false);
            }

            if (_hasEnded || Frames.Count >= _ahead)
            {
                return TimeSpan.MaxValue;
            }

            if (_index < cue.Names.Count && _failuresInARow < cue.Names.Count)
            {
                Step(cue);
                continue;
            }

            Dispose();
            if (!_markedEnd)
            {
                Frames.Rent(0);
                Add(new FrameStamp(cue, null, 0, _until));
            }

            (_hasEnded, _failuresInARow) = (cue.Repeat != Repeat.ForEver || cue.Names.Count == 0, 0);
            return Rest;
        }
    }

    public void Dispose()
    {
        _file?.Dispose();
        _file = null;
    }

    private void Step(Cue cue)
    {
        var name = cue.Names[_index];
        try
        {
            if (!_isOpen)
            {
                Open(cue.Folder, name);
            }

            if (AddFrame(cue, _file!))
            {
                return;
            }

            log.Played(name);
            _showAt += _file!.Show.Header.Length;
        }
        catch (Exception error) when (error is ShowException || ShowException.Explains(error))
        {
            log.Failed(name, (error as ShowException ?? ShowException.About(name, "read", error)).Message);
            Dispose();
            _showAt = _until;
            _failuresInARow = cue.Repeat == Repeat.ForEver ? _failuresInARow + 1 : cue.Names.Count;
        }

        (_index, _isOpen) = (cue.Repeat == Repeat.Once ? _index + 1 : (_index + 1) % cue.Names.Count, false);
    }

    /// <summary>A show that has been replaced is opened afresh when it next begins.</summary>
    private void Open(ShowFolder folder, string name)
    {
        if (_file is null || _file.Show.Name != name || folder != _folder || _file.Version != folder.VersionOf(name))
        {
            Dispose();
            _file = folder.Open(name);
            _folder = folder;
            log.Opened(_file.Show);
        }

        (_isOpen, _ahead) = (true, Math.Clamp(MostBytesAhead / _file.Show.Header.Channels, LeastAhead, MostAhead));
    }

    /// <returns>False at the show's end.</returns>
    private bool AddFrame(Cue cue, ShowFile file)
    {
        // Frames whose time has passed, after a stall of the disk, are passed over.
        var (header, reader, position) = (file.Show.Header, file.Reader, cue.Head.Position);
        var frame = header.FrameAt((position > _until ? position : _until) - _showAt);
        if (frame == header.Frames)
        {
            return false;
        }

        var levels = Frames.Rent(header.Channels);
        for (reader.Approach(frame); reader.Next <= frame; reader.Read(levels))
        {
            if (wanted() != cue)
            {
                return true;
            }
        }

        Add(new FrameStamp(cue, file.Show, frame, _showAt + header.TimeOf(frame)));
        (_until, _failuresInARow) = (_showAt + header.TimeOf(frame + 1), 0);
        return true;
    }

    private void Add(FrameStamp stamp)
    {
        _markedEnd = stamp.Show is null;
        Frames.Add(stamp);
        if (Frames.Count == 1)
        {
            wake();
        }
    }
}
