using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Output.Driving;

/// <summary>
/// Makes one device's transfers from its outputs' colour bytes. It has two buffers. The next transfer is made in the back one while
/// the front one is on the wire, and a newer picture simply overwrites it.
/// </summary>
internal sealed class DeviceEngine
{
    private readonly DeviceLink _link;
    private readonly byte[][] _pixels;
    private readonly SupplyLimit[] _supplies;
    private readonly FrameForecast _forecast = new();
    private readonly bool _isAnimated;
    private byte[] _front;
    private byte[] _back;
    private bool _backIsReady;
    private TimeSpan? _lastTakenAt;

    /// <summary>When a move of a dimmer goes out if no frame carries it first. It is null when no move is waiting.</summary>
    private TimeSpan? _dimmerDueAt;

    /// <summary>
    /// The sum of the outputs' render counts when they were last encoded. A flag on each output would not do, because during an edit
    /// the old engine and the new one share the outputs that have not changed.
    /// </summary>
    private long? _rendersEncoded;

    /// <param name="outputs">There is one for each output of the plan.</param>
    public DeviceEngine(DevicePlan plan, IEnumerable<OutputEngine> outputs, DeviceLink link)
    {
        Plan = plan;
        Outputs = [.. outputs];
        _link = link;
        _pixels = [.. Outputs.Select(output => output.Sent)];
        _supplies = [.. plan.Supplies.Select(supply => new SupplyLimit(supply, Outputs))];
        _isAnimated = Outputs.Any(output => output.IsAnimated);
        _front = plan.NewFrame();
        _back = plan.NewFrame();
    }

    public DevicePlan Plan { get; }

    public OutputEngine[] Outputs { get; }

    /// <summary>When the next transfer should start: for a new picture as soon as maxFps allows, and otherwise as a resend.</summary>
    public TimeSpan DueAt
    {
        get
        {
            lock (_link.Lock)
            {
                if (_lastTakenAt is not { } lastTakenAt)
                {
                    return TimeSpan.Zero;
                }

                var shortestInterval = Plan.MaxFps is { } fps ? TimeSpan.FromSeconds(1 / fps) : TimeSpan.Zero;
                var newPictureAt = Later(NextPictureAt(), lastTakenAt + shortestInterval);
                return Earlier(newPictureAt, lastTakenAt + Plan.Resend);
            }
        }
    }

    /// <summary>Shows the pictures that are staged on the outputs, all in one transfer. Only the thread that stages may call it.</summary>
    public void ShowStaged(TimeSpan now)
    {
        var pictureChanged = false;
        var dimmerMoved = false;
        lock (_link.Lock)
        {
            foreach (var output in Outputs)
            {
                if (output.ShowStaged(now))
                {
                    pictureChanged = true;
                }

                if (output.DimmerMoved)
                {
                    dimmerMoved = true;
                }
            }

            if (dimmerMoved && pictureChanged)
            {
                _dimmerDueAt = now;
            }
            else if (dimmerMoved)
            {
                _dimmerDueAt ??= _forecast.StopWaitingAt(now);
            }

            if (pictureChanged)
            {
                _forecast.NoteFrame(now);
            }

            // An animated picture depends on the moment at which it is sent, so the device's thread encodes that one.
            if (pictureChanged && !_isAnimated)
            {
                EncodeBackBuffer(now);
            }
        }

        if (pictureChanged || dimmerMoved)
        {
            _link.Wake();
        }
    }

    /// <summary>Whether <see cref="Take"/> would give a new picture, and not only the last one again.</summary>
    public bool HasNews(TimeSpan now)
    {
        lock (_link.Lock)
        {
            return now >= NextPictureAt();
        }
    }

    /// <summary>Gives the newest transfer. Its bytes stay untouched until the next call.</summary>
    public byte[] Take(TimeSpan now)
    {
        lock (_link.Lock)
        {
            EncodeBackBuffer(now);
            if (_backIsReady)
            {
                var sent = _front;
                _front = _back;
                _back = sent;
                _backIsReady = false;
            }

            foreach (var output in Outputs)
            {
                output.NoteTaken(now);
            }

            _lastTakenAt = now;
            return _front;
        }
    }

    /// <summary>Gives the last picture with the end of each string put out. It is for an engine that is being retired.</summary>
    /// <param name="keep">Says how many of an output's chips stay lit.</param>
    public byte[] TakeDarkAfter(Func<OutputPlan, int> keep)
    {
        lock (_link.Lock)
        {
            var pixels = new byte[_pixels.Length][];
            for (var index = 0; index < pixels.Length; index++)
            {
                var output = Plan.Outputs[index];
                var litBytes = keep(output) * output.Settings.Chip.BytesPerChip;
                pixels[index] = [.. _pixels[index]];
                pixels[index].AsSpan(litBytes).Clear();
            }

            Plan.Encode(pixels, _front);
            return _front;
        }
    }

    private static TimeSpan Earlier(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private static TimeSpan Later(TimeSpan one, TimeSpan other) => one > other ? one : other;

    private TimeSpan NextPictureAt()
    {
        if (_backIsReady || CountRenders() != _rendersEncoded)
        {
            return TimeSpan.Zero;
        }

        var next = _dimmerDueAt ?? TimeSpan.MaxValue;
        foreach (var output in Outputs)
        {
            next = Earlier(next, output.DueAt);
        }

        return next;
    }

    private long CountRenders()
    {
        var renders = 0L;
        foreach (var output in Outputs)
        {
            renders += output.RenderCount;
        }

        return renders;
    }

    private void EncodeBackBuffer(TimeSpan now)
    {
        var dimmerIsDue = now >= _dimmerDueAt;
        foreach (var output in Outputs)
        {
            output.Refresh(now, showDimmerMove: dimmerIsDue);
        }

        if (dimmerIsDue)
        {
            _dimmerDueAt = null;
        }

        var renders = CountRenders();
        if (renders == _rendersEncoded)
        {
            return;
        }

        foreach (var supply in _supplies)
        {
            supply.Apply();
        }

        Plan.Encode(_pixels, _back);
        _backIsReady = true;
        _rendersEncoded = renders;
    }
}
