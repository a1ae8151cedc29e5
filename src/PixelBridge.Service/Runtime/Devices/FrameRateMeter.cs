using PixelBridge.Output.Rendering;

namespace PixelBridge.Service.Runtime.Devices;

/// <summary>Frames a second that reach an output, and that leave it on the wire.</summary>
internal readonly record struct FrameRates(double In, double Out);

/// <summary>Works out one output's frame rates from its counters. Only the receiving thread uses it.</summary>
internal sealed class FrameRateMeter
{
    /// <summary>This is just under a second, so that a reading each second is never too early for a new figure.</summary>
    private static readonly TimeSpan ShortestWindow = TimeSpan.FromSeconds(0.95);

    private TimeSpan _windowBeganAt;
    private long _framesInBefore;
    private long _framesOutBefore;
    private FrameRates _rates;

    /// <summary>Gives the rates over the last whole window.</summary>
    public FrameRates Read(OutputCounters counters, TimeSpan now)
    {
        var window = now - _windowBeganAt;
        if (window >= ShortestWindow)
        {
            var framesIn = counters.FramesIn;
            var framesOut = counters.FramesOut;
            _rates = new FrameRates(
                (framesIn - _framesInBefore) / window.TotalSeconds,
                (framesOut - _framesOutBefore) / window.TotalSeconds
            );
            _windowBeganAt = now;
            _framesInBefore = framesIn;
            _framesOutBefore = framesOut;
        }

        return _rates;
    }
}
