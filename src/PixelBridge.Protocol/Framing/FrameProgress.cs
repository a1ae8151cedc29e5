namespace PixelBridge.Protocol.Framing;

/// <summary>
/// Answers three questions about one source's current frame for the <see cref="FrameAssembler"/>. Does this packet begin the next
/// frame? Has the frame got all its parts? How long are the missing parts worth waiting for?
/// A source need not send every universe in every frame, so the answers come from what it has sent lately: its <see cref="SendHistory"/>.
/// </summary>
internal sealed class FrameProgress
{
    /// <summary>The history must cover this many whole cycles before it can say which parts a frame should have.</summary>
    private const int CyclesToLearnParts = 2;

    private readonly SendHistory _history = new();
    private readonly FrameStartDetector _startDetector = new();

    /// <summary>The number of the frame's first packet.</summary>
    private long _firstPacket;

    /// <summary>The cycle in which the frame began.</summary>
    private long _cycleAtFrameStart;

    /// <summary>The sum of the sizes of the parts that have arrived.</summary>
    private int _arrivedSize;

    /// <summary>How many of the parts that the source has sent lately are not in the frame yet.</summary>
    private int _missingParts;

    /// <summary>How many of the missing parts are ones that the source sends regularly.</summary>
    private int _missingRegularParts;

    /// <summary>Whether a packet has arrived since the assembler last ended a frame.</summary>
    public bool IsCollecting { get; private set; }

    /// <summary>The long wait applies only when a missing part is very likely to be on its way.</summary>
    public TimeSpan WaitForMissingParts => _missingRegularParts > 0 && _history.HasFastCycles ? FrameWaits.Long : FrameWaits.Short;

    /// <summary>
    /// A frame has all its parts when it fills the whole group, or when it has every part that the source has sent lately.
    /// </summary>
    public bool HasAllParts(int fullFrameSize)
    {
        var knowsTheParts = _cycleAtFrameStart >= CyclesToLearnParts;
        return _arrivedSize >= fullFrameSize || (knowsTheParts && _missingParts == 0);
    }

    /// <summary>Counts a packet's part, either in the current frame or as the first part of the next.</summary>
    /// <returns>Whether the packet begins the next frame.</returns>
    public bool Add(FramePart part, byte? sequence, TimeSpan now)
    {
        if (_history.IsFull)
        {
            Reset();
        }

        var arrival = _history.Record(part.Position, sequence, now);
        _startDetector.Learn(arrival);

        var beginsNextFrame = BeginsNextFrame(arrival);
        if (beginsNextFrame)
        {
            BeginFrameWith(part);
        }
        else if (arrival.EarlierHistory is { } earlier)
        {
            AdjustMissingParts(earlier, by: -1);
        }

        _arrivedSize += part.Size;
        IsCollecting = true;
        return beginsNextFrame;
    }

    /// <summary>The assembler has ended the frame. The counts stay, because a straggler may still belong to that frame.</summary>
    public void StopCollecting() => IsCollecting = false;

    public void ForgetArrivedSize() => _arrivedSize = 0;

    public void Reset()
    {
        _history.Reset();
        _startDetector.Reset();
        _firstPacket = 0;
        _cycleAtFrameStart = 0;
        _arrivedSize = 0;
        _missingParts = 0;
        _missingRegularParts = 0;
        IsCollecting = false;
    }

    private bool BeginsNextFrame(in PartArrival arrival)
    {
        // A frame never has the same part twice.
        var isAlreadyInFrame = arrival.EarlierHistory is { } earlier && earlier.LastPacket >= _firstPacket;
        if (isAlreadyInFrame)
        {
            return true;
        }

        // The source's habits can show that a new frame begins, even though the current frame lacks this part.
        if (_startDetector.IsFrameStart)
        {
            return true;
        }

        // Any other packet joins the frame that is being collected.
        if (IsCollecting)
        {
            return false;
        }

        return !IsStraggler(arrival);
    }

    /// <summary>
    /// A straggler is a part of a frame that has already ended. Either it follows that frame's last packet closely, or it is a regular
    /// part that the frame waited for in vain. Were it counted as the start of the next frame, every later frame would be cut there.
    /// So it reopens the frame that has ended, which is then delivered once more.
    /// </summary>
    private bool IsStraggler(in PartArrival arrival)
    {
        var wasAwaited = arrival.EarlierHistory is { } earlier && earlier.IsRegular(_cycleAtFrameStart);
        return arrival.Pause <= FrameWaits.Short || wasAwaited;
    }

    private void BeginFrameWith(FramePart firstPart)
    {
        _firstPacket = _history.PacketCount;
        _cycleAtFrameStart = _history.Cycle;
        _arrivedSize = 0;
        _missingParts = 0;
        _missingRegularParts = 0;
        foreach (var (position, partHistory) in _history.Parts)
        {
            if (position != firstPart.Position)
            {
                AdjustMissingParts(partHistory, by: +1);
            }
        }
    }

    /// <summary>A part that the source has not sent lately is not expected, so it never counts as missing.</summary>
    private void AdjustMissingParts(PartHistory part, int by)
    {
        if (!part.WasSentLately(_cycleAtFrameStart))
        {
            return;
        }

        _missingParts += by;
        if (part.IsRegular(_cycleAtFrameStart))
        {
            _missingRegularParts += by;
        }
    }
}
