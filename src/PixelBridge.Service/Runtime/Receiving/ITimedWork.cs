namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>Work that shares the receiving thread, and so must never wait. The loop advances it each time that it wakes.</summary>
internal interface ITimedWork
{
    /// <summary>The loop wakes by this time even if no packet comes. <see cref="TimeSpan.MaxValue"/> means that nothing is due.</summary>
    TimeSpan NextDeadline { get; }

    void Advance(TimeSpan now);
}
