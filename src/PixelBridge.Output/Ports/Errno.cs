namespace PixelBridge.Output.Ports;

/// <summary>Linux's error numbers, which are the same on x64 and arm64.</summary>
internal static class Errno
{
    public const int NotPermitted = 1;
    public const int NoSuchFile = 2;
    public const int Interrupted = 4;
    public const int NoSuchAddress = 6;
    public const int TryAgain = 11;
    public const int NoMemory = 12;
    public const int AccessDenied = 13;
    public const int Busy = 16;
    public const int NoSuchDevice = 19;
    public const int Invalid = 22;
    public const int NoSpace = 28;
    public const int MessageTooLong = 90;
    public const int NotSupported = 95;
    public const int NoBufferSpace = 105;
    public const int TimedOut = 110;
    public const int OverQuota = 122;
}
