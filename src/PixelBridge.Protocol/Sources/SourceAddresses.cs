using PixelBridge.Protocol.Packets;

namespace PixelBridge.Protocol.Sources;

/// <summary>The addresses that one source sends from. There is only one, unless <see cref="SharedCids"/> has found copies.</summary>
internal sealed class SourceAddresses
{
    /// <summary>This is enough for a console that sends IPv4 and IPv6 on each of two networks.</summary>
    private const int Capacity = 4;

    private readonly List<Entry> _entries = new(capacity: 1);

    public bool Contains(HostAddress address) => IndexOf(address) >= 0;

    public bool HasRoomFor(int more) => _entries.Count + more <= Capacity;

    public bool HasRoomFor(SourceAddresses others) => HasRoomFor(others._entries.Count);

    public void Add(HostAddress address, TimeSpan now) => _entries.Add(new Entry(address, now));

    public void AddAll(SourceAddresses others) => _entries.AddRange(others._entries);

    public void Remove(HostAddress address) => _entries.RemoveAt(IndexOf(address));

    public void Clear() => _entries.Clear();

    /// <summary>Notes a packet from one of these addresses, even a packet that is dropped as a copy.</summary>
    public void NoteHeard(HostAddress address, TimeSpan now) => _entries[IndexOf(address)] = new Entry(address, now);

    /// <summary>An address that has fallen silent must prove again that it sends copies. The source always keeps one address.</summary>
    public void RemoveSilentCopies(TimeSpan heardBefore)
    {
        for (var index = _entries.Count - 1; index >= 0; index--)
        {
            if (_entries.Count > 1 && _entries[index].LastHeard < heardBefore)
            {
                _entries.RemoveAt(index);
            }
        }
    }

    private int IndexOf(HostAddress address)
    {
        for (var index = 0; index < _entries.Count; index++)
        {
            if (_entries[index].Address == address)
            {
                return index;
            }
        }

        return -1;
    }

    private readonly record struct Entry(HostAddress Address, TimeSpan LastHeard);
}
