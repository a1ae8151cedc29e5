using System.ComponentModel;
using System.Runtime.InteropServices;

namespace PixelBridge.Output.Ports;

/// <summary>
/// A real device, opened through libc, because .NET's files have no ioctl and take a lock that other programs would notice.
/// </summary>
internal sealed unsafe partial class DeviceFile : IDeviceFile
{
    private const string Libc = "libc";
    private const int ReadWriteNonBlockingCloseOnExec = 0x80802;
    private const int ReadAndWrite = 3;
    private const int Shared = 1;
    private const short Readable = 1;
    private const int NoDescriptor = -1;

    private readonly List<Mapping> _mappings = [];
    private int _descriptor;

    /// <exception cref="Win32Exception">The device cannot be opened.</exception>
    public DeviceFile(string path) => _descriptor = (int)ThrowIfFailed(Open(path, ReadWriteNonBlockingCloseOnExec));

    private static bool WasInterrupted => Marshal.GetLastPInvokeError() is Errno.Interrupted or Errno.TryAgain;

    public int Call(uint request, Span<byte> argument)
    {
        fixed (byte* bytes = argument)
        {
            int result;
            do
            {
                result = Ioctl(_descriptor, request, bytes);
            } while (result < 0 && WasInterrupted);

            return (int)ThrowIfFailed(result);
        }
    }

    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        var wait = new PollEntry(_descriptor, Wanted: Readable, Happened: 0);
        int ready;
        do
        {
            ready = Poll(&wait, 1, (int)timeout.TotalMilliseconds);
        } while (ready < 0 && WasInterrupted);

        if (ThrowIfFailed(ready) == 0)
        {
            return 0;
        }

        fixed (byte* bytes = buffer)
        {
            return (int)ThrowIfFailed(Read(_descriptor, bytes, buffer.Length));
        }
    }

    public nint Map(long offset, int bytes)
    {
        var address = ThrowIfFailed(MapMemory(address: 0, bytes, ReadAndWrite, Shared, _descriptor, offset));
        _mappings.Add(new Mapping(address, bytes));
        return address;
    }

    public void Dispose()
    {
        // A mapping that was left would keep the file open, and no other program could have the device.
        foreach (var mapping in _mappings)
        {
            _ = UnmapMemory(mapping.Address, mapping.Bytes);
        }

        _mappings.Clear();
        _ = Close(_descriptor);
        _descriptor = NoDescriptor;
    }

    private static nint ThrowIfFailed(nint result)
    {
        if (result == -1)
        {
            throw new Win32Exception(Marshal.GetLastPInvokeError());
        }

        return result;
    }

    [LibraryImport(Libc, EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport(Libc, EntryPoint = "close")]
    private static partial int Close(int descriptor);

    [LibraryImport(Libc, EntryPoint = "ioctl", SetLastError = true)]
    private static partial int Ioctl(int descriptor, nuint request, void* argument);

    [LibraryImport(Libc, EntryPoint = "poll", SetLastError = true)]
    private static partial int Poll(PollEntry* entries, nuint count, int milliseconds);

    [LibraryImport(Libc, EntryPoint = "read", SetLastError = true)]
    private static partial nint Read(int descriptor, void* buffer, nint count);

    [LibraryImport(Libc, EntryPoint = "mmap", SetLastError = true)]
    private static partial nint MapMemory(nint address, nint bytes, int protection, int flags, int descriptor, long offset);

    [LibraryImport(Libc, EntryPoint = "munmap")]
    private static partial int UnmapMemory(nint address, nint bytes);

    private sealed record Mapping(nint Address, int Bytes);

    /// <summary>The kernel's struct pollfd.</summary>
    private readonly record struct PollEntry(int Descriptor, short Wanted, short Happened);
}
