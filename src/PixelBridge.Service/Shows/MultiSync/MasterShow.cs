using System.Text;
using System.Text.Unicode;
using PixelBridge.Protocol.MultiSync;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Shows.MultiSync;

/// <summary>One run of a show on a master: what the master calls it, which file stands for it here, and how far it is.</summary>
internal sealed class MasterShow
{
    /// <summary>A packet is taken to be at most this late.</summary>
    private static readonly TimeSpan LongestDelay = TimeSpan.FromSeconds(2);

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private readonly HostAddress _master;
    private readonly byte[] _nameAsSent;
    private TimeSpan _endedAt = TimeSpan.MaxValue;

    public MasterShow(HostAddress master, ReadOnlySpan<byte> nameAsSent)
    {
        _master = master;
        _nameAsSent = nameAsSent.ToArray();

        // FPP sends UTF-8, and a master on Windows may send its own code page.
        var encoding = Utf8.IsValid(nameAsSent) ? Encoding.UTF8 : Windows1252;
        Name = encoding.GetString(nameAsSent);
    }

    /// <summary>The name comes from the network, so it may be anything.</summary>
    public string Name { get; }

    /// <summary>It is null until the file has been looked for.</summary>
    public FoundShow? File { get; private set; }

    public MasterClock Clock { get; private set; } = new();

    public bool HasName(ReadOnlySpan<byte> nameAsSent) => nameAsSent.SequenceEqual(_nameAsSent);

    public bool Is(HostAddress master, ReadOnlySpan<byte> nameAsSent) => master == _master && HasName(nameAsSent);

    public void UseFile(FoundShow file)
    {
        // Positions that were worked out from frame numbers are wrong for a file with another step.
        if (file.Step != File?.Step)
        {
            Clock = new MasterClock();
        }

        File = file;
    }

    /// <summary>Our copy may have another step than the master's, so the frame number counts only when the seconds are missing.</summary>
    /// <returns>Null for a frame number while there is no file to give the step.</returns>
    public TimeSpan? PositionOf(in MultiSyncPacket packet)
    {
        if (packet.Seconds == 0 && packet.Frame > 0)
        {
            return packet.Frame * File?.Step;
        }

        return TimeSpan.FromSeconds(packet.Seconds);
    }

    public void End(TimeSpan now) => _endedAt = now;

    /// <summary>
    /// Whether the master sent this packet before the show ended, and its stop or its next start has overtaken it.
    /// A packet for position 0 never counts as such, because the master may be starting a very short show again.
    /// </summary>
    public bool WasSentBeforeTheEnd(HostAddress sender, in MultiSyncPacket packet, TimeSpan now)
    {
        if (!Is(sender, packet.FileName) || !Clock.IsSet || PositionOf(packet) is not { } position || position == TimeSpan.Zero)
        {
            return false;
        }

        var sentAt = Clock.Origin + position;
        return sentAt <= _endedAt && now - sentAt < LongestDelay;
    }
}
