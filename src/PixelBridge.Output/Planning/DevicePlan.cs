using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Planning;

/// <summary>Describes how the colour bytes of one or more outputs become one transfer on a device, and how long that takes.</summary>
/// <param name="Outputs">The device's outputs, in the config's order.</param>
internal abstract record DevicePlan(IReadOnlyList<OutputPlan> Outputs)
{
    /// <summary>The device's name, which is the same in every config that uses the same wires. Its thread has this name too.</summary>
    public abstract string Name { get; }

    public virtual bool IsVirtual => false;

    /// <summary>The clock that the signal is made from.</summary>
    public abstract double ClockHz { get; }

    /// <summary>How long one transfer takes.</summary>
    public abstract TimeSpan Duration { get; }

    /// <summary>How long the device must rest after a transfer.</summary>
    public virtual TimeSpan Rest => TimeSpan.Zero;

    /// <summary>The most frames a second that the wire allows.</summary>
    public double TopFrameRate => 1 / (Duration + Rest).TotalSeconds;

    /// <summary>The lowest "maxFps" of the outputs. It limits all of them, because every output is in every transfer.</summary>
    public double? MaxFps { get; } = Outputs.Min(output => output.Settings.MaxFps);

    /// <summary>How soon an unchanged frame is sent again.</summary>
    public TimeSpan Resend { get; } = Outputs.Min(output => output.Settings.Chip.Resend);

    /// <summary>
    /// The supplies of its outputs. The limit of each is this device's share, as <see cref="SupplyShares"/> works it out.
    /// </summary>
    public ValueList<Supply> Supplies { get; init; } = new([]);

    /// <summary>What to tell the user when a transfer has not returned.</summary>
    public abstract Trouble Hung { get; }

    /// <summary>The same plan, in which each output knows how often it can be refreshed.</summary>
    /// <param name="slowest">The frame rate of the slowest device that this one waits for.</param>
    public DevicePlan WithRefreshRates(double slowest = double.MaxValue)
    {
        var rate = Math.Min(TopFrameRate, slowest);
        if (MaxFps is { } maxFps)
        {
            rate = Math.Min(rate, maxFps);
        }

        return this with
        {
            Outputs = [.. Outputs.Select(output => output with { RefreshRate = rate })],
        };
    }

    /// <summary>The plan to use with "alignLatch", which makes the strings of all devices finish together.</summary>
    /// <param name="slowest">The frame rate of the slowest of those devices.</param>
    public virtual DevicePlan Aligned(double slowest) => WithRefreshRates(slowest);

    /// <summary>Whether the engine that was made for this plan can go on serving <paramref name="other"/>.</summary>
    public virtual bool IsSameAs(DevicePlan other) =>
        Duration == other.Duration
        && Supplies.Equals(other.Supplies)
        && Outputs.Count == other.Outputs.Count
        && Outputs.Zip(other.Outputs).All(pair => pair.First.IsSameAs(pair.Second));

    /// <summary>Makes a transfer buffer in which the parts that never change are filled in.</summary>
    public abstract byte[] NewFrame();

    /// <param name="pixels">The colour bytes of each output.</param>
    /// <param name="frame">A buffer that <see cref="NewFrame"/> made.</param>
    public abstract void Encode(ReadOnlySpan<byte[]> pixels, Span<byte> frame);

    /// <summary>Tries to make a port that was opened for an earlier plan of this device carry this plan's frames.</summary>
    /// <returns>False if the port must be closed and another one opened.</returns>
    /// <exception cref="DeviceException">The device failed.</exception>
    public virtual bool TryTakeOver(IPixelPort port) => false;

    /// <summary>Lists the ways in which one of its outputs may not do what the user hopes, although it will run.</summary>
    public IEnumerable<Trouble> Warnings(OutputPlan output) => SignalWarnings(output).Concat(ColorAdvice.About(output));

    public sealed override string ToString() => Name;

    protected abstract IEnumerable<Trouble> SignalWarnings(OutputPlan output);
}
