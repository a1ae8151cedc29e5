namespace PixelBridge.Output.Chips;

/// <summary>A kind of LED driver chip.</summary>
/// <param name="Order">The colour order that its pixels usually have.</param>
internal abstract record Chip(string Name, ColorOrder Order)
{
    /// <summary>The usual rating of a small LED. It is assumed where a chip's current is unknown or is set by a resistor.</summary>
    public const double AssumedMilliamps = 20;

    public int PixelsPerChip { get; init; } = 1;

    /// <summary>How many outputs are left over when the chip drives its usual kind of pixel.</summary>
    public int SpareOutputs { get; init; }

    /// <summary>How many LEDs the chip can drive, however a prop's maker has shared them out among pixels.</summary>
    public int Outputs => (PixelsPerChip * Order.Colors) + SpareOutputs;

    /// <summary>Whether its pixels are known to draw no more on white than on one colour.</summary>
    public bool HasLedsInSeries { get; init; }

    public int BitsPerColor { get; init; } = 8;

    /// <summary>What one colour draws at full level, if the datasheet says.</summary>
    public double? Milliamps { get; init; }

    /// <summary>What one colour draws at full level when the config sets no current, or null if that is not known.</summary>
    public virtual double? UsualMilliamps => Milliamps;

    /// <summary>Where the figures come from.</summary>
    public required string Source { get; init; }

    /// <summary>Whether the timing comes from other programs or from users' reports, and not from a datasheet.</summary>
    public bool SecondHand { get; init; }

    /// <summary>How soon an unchanged frame is sent again.</summary>
    public TimeSpan Resend { get; init; } = TimeSpan.FromSeconds(1);

    public int MaxLevel => (1 << BitsPerColor) - 1;

    public int BytesPerColor => BitsPerColor > 8 ? 2 : 1;

    public int BytesPerChip => Outputs * BytesPerColor;
}

/// <summary>A chip that takes a return-to-zero stream on one wire.</summary>
/// <param name="High">Its timing at high speed.</param>
/// <param name="Low">Its timing at low speed, if it has that speed.</param>
internal sealed record SingleWireChip(string Name, ColorOrder Order, PulseTiming High, PulseTiming? Low = null) : Chip(Name, Order)
{
    /// <summary>Whether the line rests high and the pulses are low, so that the signal must be inverted on its way to the chip.</summary>
    public bool IdlesHigh { get; init; }

    /// <summary>
    /// The bytes that every chip reads before the pixels, in hexadecimal. They are sent with their complements after them.
    /// </summary>
    public string Preamble { get; init; } = "";

    /// <summary>If this is given, the preamble is not fixed, but has one byte for each colour that sets the drive current.</summary>
    public DriveCurrent? Drive { get; init; }

    /// <summary>The highest value that a chip's first byte may have.</summary>
    public byte FirstByteCap { get; init; } = byte.MaxValue;

    public override double? UsualMilliamps => Drive?.Default ?? Milliamps;

    public PulseTiming? TimingAt(Speed speed) => speed == Speed.High ? High : Low;

    public byte[] PreambleFor(double? driveMilliamps)
    {
        var settings = SettingsBytes(driveMilliamps);
        var complements = settings.Select(value => (byte)~value);
        return [.. settings, .. complements];
    }

    private byte[] SettingsBytes(double? driveMilliamps)
    {
        if (Drive is null)
        {
            return Convert.FromHexString(Preamble);
        }

        var step = Drive.StepFor(driveMilliamps ?? Drive.Default);
        return [.. Enumerable.Repeat(step, Order.Colors)];
    }
}

/// <summary>The LED currents that a frame can choose from: the least, the step between two, and the default, in milliamps.</summary>
internal sealed record DriveCurrent(double Least, double Step, double Default)
{
    /// <summary>The byte that selects a current. It is rounded down, so the LEDs never get more than was asked for.</summary>
    public byte StepFor(double milliamps) => (byte)Math.Floor((milliamps - Least) / Step);
}

/// <summary>A chip with a data and a clock wire.</summary>
internal sealed record ClockedChip(string Name, ColorOrder Order, Framing Framing, int DefaultClockHz) : Chip(Name, Order);

/// <summary>The layout of a clocked chip's frames, named after the first chip that had it.</summary>
internal enum Framing
{
    Ws2801,
    Apa102,
    Lpd8806,
    P9813,
}
