namespace PixelBridge.Service.Platform.Linux;

/// <summary>Linux's numbers for the socket options that .NET has no name for, or does not pass on unchanged.</summary>
internal static class SocketOptions
{
    /// <summary>SOL_SOCKET, which is the level of all the options here but the last.</summary>
    public const int Level = 1;

    /// <summary>SO_RCVBUF.</summary>
    public const int ReceiveBuffer = 8;

    /// <summary>SO_REUSEPORT.</summary>
    public const int ReusePort = 15;

    /// <summary>SO_BINDTODEVICE.</summary>
    public const int BindToDevice = 25;

    /// <summary>SO_TIMESTAMP, which dates each packet in microseconds.</summary>
    public const int Timestamp = 29;

    /// <summary>SO_MEMINFO.</summary>
    public const int MemoryInfo = 55;

    /// <summary>TCP_USER_TIMEOUT, in milliseconds. Its level is TCP.</summary>
    public const int TcpUserTimeout = 18;
}
