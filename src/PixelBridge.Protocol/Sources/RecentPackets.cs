using System.Numerics;
using System.Runtime.InteropServices;
using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>How a packet from another address compares with the packet that a stream took under the same sequence number.</summary>
internal enum PacketComparison
{
    /// <summary>The stream has taken no packet with that number: the number is still ahead, or its packet was lost.</summary>
    Unknown,

    /// <summary>The packet cannot be a copy.</summary>
    Different,

    /// <summary>The packets are the same. Two desks that hold the same look, such as black, can be so by chance.</summary>
    Same,

    /// <summary>The packets are the same, and the levels changed at that very number.</summary>
    SameChange,
}

/// <summary>Remembers a fingerprint of each of an sACN stream's last packets, so that their copies can be recognised.</summary>
internal sealed class RecentPackets
{
    /// <summary>Half of the 256 sequence numbers count as behind the newest, and the other half as ahead of it.</summary>
    private const int Capacity = 128;

    /// <summary>A packet that comes this long after its twin is another desk's. No working network delays a packet so much.</summary>
    private static readonly TimeSpan LongestDelay = SourceRules.NetworkDataLoss;

    private readonly Entry[] _entries = new Entry[Capacity];

    /// <summary>
    /// The newest sequence number, counted on past 255.
    /// That tells an entry from one that the counter's last lap has left.
    /// </summary>
    private ushort _newestNumber;
    private uint _lastLevelsFingerprint;

    public void Clear() => Array.Clear(_entries);

    public void Add(in DmxPacket packet, byte sequence, TimeSpan now)
    {
        var fingerprint = FingerprintOf(packet);
        var isChange = false;
        if (packet.StartCode == DmxPacket.LevelsCode)
        {
            isChange = fingerprint != _lastLevelsFingerprint;
            _lastLevelsFingerprint = fingerprint;
        }

        var stepsForward = (byte)(sequence - _newestNumber);
        _newestNumber += stepsForward;
        _entries[_newestNumber % Capacity] = new Entry(now, fingerprint, _newestNumber, isChange, IsUsed: true);
    }

    public PacketComparison Compare(in DmxPacket packet, byte sequence, TimeSpan now)
    {
        var stepsBehind = (byte)(_newestNumber - sequence);
        var number = (ushort)(_newestNumber - stepsBehind);
        var entry = _entries[number % Capacity];
        if (stepsBehind >= Capacity || !entry.IsUsed || entry.Number != number)
        {
            return PacketComparison.Unknown;
        }

        if (entry.Fingerprint != FingerprintOf(packet) || now - entry.TakenAt > LongestDelay)
        {
            return PacketComparison.Different;
        }

        return entry.IsChange ? PacketComparison.SameChange : PacketComparison.Same;
    }

    /// <summary>This runs for every sACN packet, so it uses the CRC that the processor works out for eight bytes at a time.</summary>
    private static uint FingerprintOf(in DmxPacket packet)
    {
        var crc = BitOperations.Crc32C(uint.MaxValue, packet.Priority.GetValueOrDefault());
        crc = BitOperations.Crc32C(crc, packet.StartCode);
        crc = BitOperations.Crc32C(crc, Convert.ToByte(packet.Preview));
        crc = BitOperations.Crc32C(crc, Convert.ToByte(packet.Terminated));

        var words = MemoryMarshal.Cast<byte, ulong>(packet.Slots);
        foreach (var word in words)
        {
            crc = BitOperations.Crc32C(crc, word);
        }

        foreach (var level in packet.Slots[(words.Length * sizeof(ulong))..])
        {
            crc = BitOperations.Crc32C(crc, level);
        }

        return crc;
    }

    private readonly record struct Entry(TimeSpan TakenAt, uint Fingerprint, ushort Number, bool IsChange, bool IsUsed);
}
