namespace PixelBridge.Output.Waveforms;

/// <summary>A time during which a data line stays high or stays low.</summary>
/// <param name="Ticks">Its length, in ticks of the clock that the signal is made from.</param>
internal readonly record struct LineRun(bool High, int Ticks);

/// <summary>Reads an SPI transfer as the data line would show it, one <see cref="LineRun"/> after another.</summary>
/// <param name="gaps">Whether the bus leaves the line low for one idle clock after each byte.</param>
internal ref struct LineRuns(ReadOnlySpan<byte> transfer, bool gaps)
{
    private readonly ReadOnlySpan<byte> _transfer = transfer;
    private readonly int _clocksPerByte = gaps ? 9 : 8;
    private int _byteIndex;
    private int _clockInByte;

    public LineRun Current { get; private set; }

    /// <summary>Whether <see cref="Current"/> is the transfer's last run.</summary>
    public readonly bool IsLast => _byteIndex == _transfer.Length;

    /// <summary>
    /// The line's level at the next clock. At the idle ninth clock the shift has moved all bits out, so the level is low.
    /// </summary>
    private readonly bool IsHigh => ((_transfer[_byteIndex] << _clockInByte) & 0x80) != 0;

    public readonly LineRuns GetEnumerator() => this;

    public bool MoveNext()
    {
        if (IsLast)
        {
            return false;
        }

        var high = IsHigh;
        var clocks = 0;
        while (!IsLast && IsHigh == high)
        {
            clocks++;
            _clockInByte++;
            if (_clockInByte == _clocksPerByte)
            {
                _clockInByte = 0;
                _byteIndex++;
            }
        }

        Current = new LineRun(high, clocks);
        return true;
    }
}
