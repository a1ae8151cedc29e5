using System.Text;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Config.Reloading;

/// <summary>
/// Notices that the config file has changed, by looking at what its path leads to a few times a second. Unlike inotify, that
/// sees every way of saving: in place, by rename, behind a symlink, or by swapping the link or a folder above it.
/// </summary>
internal sealed unsafe class ConfigWatcher(string path, Action<bool> reload)
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(400);

    /// <summary>An editor that saves in place empties the file first, so a change is read only once it has stood still.</summary>
    public static readonly TimeSpan Settle = TimeSpan.FromMilliseconds(100);

    private readonly byte[] _path = Encoding.UTF8.GetBytes(path + '\0');
    private Stamp? _read;
    private Stamp? _seen;
    private volatile bool _forced;

    /// <summary>Read the file at the next tick, changed or not.</summary>
    public void Force() => _forced = true;

    /// <returns>How long to wait before the next.</returns>
    public TimeSpan Tick()
    {
        var (stamp, forced) = (Look(), _forced);
        (var settled, _seen) = (stamp == _seen, stamp);
        if (forced || (settled && stamp != _read))
        {
            (_forced, _read) = (_forced && !forced, stamp);
            reload(forced);
        }

        return stamp == _read ? Interval : Settle;
    }

    private Stamp Look()
    {
        const int WorkingFolder = -100;
        const uint BasicFields = 0x7FF;

        // struct statx, which is the same on every architecture, in units of 8 bytes.
        var status = stackalloc long[32];
        fixed (byte* name = _path)
        {
            return Libc.Statx(WorkingFolder, name, 0, BasicFields, status) == 0
                ? new Stamp(status[17], status[4], status[5], status[12], status[13])
                : default;
        }
    }

    /// <summary>The change time moves on any write or chmod, and no tool can set it back.</summary>
    private readonly record struct Stamp(long Device, long Inode, long Size, long ChangedSeconds, long ChangedNanoseconds);
}
