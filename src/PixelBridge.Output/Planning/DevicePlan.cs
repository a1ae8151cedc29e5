using PixelBridge.Output.Ports;

namespace PixelBridge.Output.Planning;

/// <summary>How the colour bytes of one or more outputs become one transfer, and how long that takes.</summary>
/// <param name="Outputs">In the config's order.</param>
internal abstract record DevicePlan(IReadOnlyList<OutputPlan> Outputs)
{
    /// <summary>The same in every config that uses the same wires. It names the device's thread.</summary>
    public abstract string Name { get; }

    public virtual bool IsVirtual => false;

    /// <summary>The clock that the signal is made from.</summary>
    public abstract double ClockHz { get; }

    /// <summary>One transfer.</summary>
    public abstract TimeSpan Duration { get; }

    /// <summary>How long the device must rest after a transfer.</summary>
    public virtual TimeSpan Rest => TimeSpan.Zero;

    public double TopFrameRate => 1 / (Duration + Rest).TotalSeconds;

    /// <summary>Every output is in every transfer, so the lowest maxFps holds them all.</summary>
    public double? MaxFps { get; } = Outputs.Min(output => output.Settings.MaxFps);

    /// <summary>How soon an unchanged frame is sent again.</summary>
    public TimeSpan Resend { get; } = Outputs.Min(output => output.Settings.Chip.Resend);

    /// <summary>The supplies of its outputs, each with the milliamps that are this device's to spend.</summary>
    public ValueList<Supply> Supplies { get; init; } = new([]);

    /// <summary>What to say of a transfer that has not returned.</summary>
    public abstract Trouble Hung { get; }

    /// <summary>Tells the outputs how often they can be refreshed.</summary>
    /// <param name="slowest">The frame rate of the slowest device that this one waits for.</param>
    public DevicePlan WithRefreshRates(double slowest = double.MaxValue)
    {
        var rate = Math.Min(Math.Min(TopFrameRate, slowest), MaxFps ?? double.MaxValue);
        return this with { Outputs = [.. Outputs.Select(output => output with { RefreshRate = rate })] };
    }

    /// <summary>The plan under alignLatch, where all strings finish together.</summary>
    public virtual DevicePlan Aligned(double slowest) => WithRefreshRates(slowest);

    /// <summary>Whether the same engine can go on serving <paramref name="other"/>.</summary>
    public virtual bool IsSameAs(DevicePlan other) =>
        Duration == other.Duration
        && Supplies.Equals(other.Supplies)
        && Outputs.Count == other.Outputs.Count
        && Enumerable.Range(0, Outputs.Count).All(index => Outputs[index].IsSameAs(other.Outputs[index]));

    /// <summary>A transfer buffer with the parts that never change filled in.</summary>
    public abstract byte[] NewFrame();

    /// <param name="pixels">Each output's colour bytes.</param>
    /// <param name="frame">A buffer from <see cref="NewFrame"/>.</param>
    public abstract void Encode(ReadOnlySpan<byte[]> pixels, Span<byte> frame);

    /// <summary>Has a port that is open for another plan of this device carry this one's frames, if it can.</summary>
    /// <exception cref="DeviceException">The device failed.</exception>
    public virtual bool TryTakeOver(IPixelPort port) => false;

    /// <summary>What will run on one of its outputs, but may not do what the user hopes.</summary>
    public IEnumerable<Trouble> Warnings(OutputPlan output) => SignalWarnings(output).Concat(ColorAdvice.About(output));

    public sealed override string ToString() => Name;

    protected abstract IEnumerable<Trouble> SignalWarnings(OutputPlan output);
}
