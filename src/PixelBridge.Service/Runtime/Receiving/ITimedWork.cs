namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>Work that shares the receiving thread, and so never waits. It is advanced each time that the loop comes round.</summary>
internal interface ITimedWork
{
    TimeSpan NextDeadline { get; }

    void Advance(TimeSpan now);
}
