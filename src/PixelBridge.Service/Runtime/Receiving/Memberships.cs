using System.Buffers.Binary;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sacn;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>One universe's multicast group on one interface.</summary>
internal sealed record Membership(int Interface, bool Ipv6, Universe Universe)
{
    /// <summary>It is on the same interface, and of the same family.</summary>
    public bool IsBeside(Membership other) => Interface == other.Interface && Ipv6 == other.Ipv6;
}

internal sealed record JoinFailure(Membership Membership, SocketError Error);

/// <summary>
/// Holds multicast groups. Linux allows a socket 20, so they are spread over sockets that are never bound and receive nothing:
/// the one listening socket gets each packet of every group that any socket has joined, once.
/// </summary>
internal sealed class Memberships : IDisposable
{
    private const int GroupsPerSocket = 20;
    private const int MostSendersCovered = 16;

    private readonly Dictionary<Membership, Holder> _joined = [];
    private readonly List<Holder> _holders = [];

    /// <summary>Joins and leaves until exactly these are held. Groups that stay are not touched.</summary>
    /// <returns>The joins that failed, one for each interface and family.</returns>
    public List<JoinFailure> Keep(HashSet<Membership> wanted)
    {
        foreach (var membership in _joined.Keys.Where(joined => !wanted.Contains(joined)).ToArray())
        {
            Leave(membership);
        }

        var failures = new List<JoinFailure>();
        foreach (var membership in wanted)
        {
            try
            {
                if (!_joined.ContainsKey(membership) && !failures.Exists(failure => failure.Membership.IsBeside(membership)))
                {
                    Join(membership);
                }
            }
            catch (SocketException error)
            {
                failures.Add(new(membership, error.SocketErrorCode));
            }
        }

        return failures;
    }

    /// <summary>The interface is gone and took its groups with it; null means that any may be.</summary>
    public void Forget(int? index) => Keep([.. _joined.Keys.Where(membership => index is not null && membership.Interface != index)]);

    /// <summary>
    /// Makes the kernel report these interfaces' IPv4 groups again. Without a privilege, the only way is to leave and join.
    /// Meanwhile a group is held for each sender that it has, so none of their packets is lost and the switch sees no leave.
    /// A group that cannot be joined again is left out, for <see cref="Keep"/> to retry.
    /// </summary>
    public void Announce(IReadOnlySet<int> interfaces, IEnumerable<Flow> flows)
    {
        var senders = flows.ToLookup(flow => flow.Group);
        foreach (var membership in _joined.Keys.Where(joined => !joined.Ipv6 && interfaces.Contains(joined.Interface)).ToArray())
        {
            var holder = _joined[membership];
            var group = HostAddress.FromBytes(SacnGroups.V4(membership.Universe).GetAddressBytes()).V4;
            List<Socket> covers = [];
            try
            {
                foreach (var flow in senders[group].Where(flow => flow.Interface == membership.Interface).Take(MostSendersCovered))
                {
                    covers.Add(new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp));
                    JoinForOneSender(covers[^1], flow);
                }

                Set(holder.Socket, SocketOptionName.DropMembership, membership);
                Set(holder.Socket, SocketOptionName.AddMembership, membership);
            }
            catch (SocketException)
            {
                Leave(membership);
            }
            finally
            {
                covers.ForEach(cover => cover.Dispose());
            }
        }
    }

    public void Dispose() => Forget(null);

    private static void JoinForOneSender(Socket socket, Flow flow)
    {
        // MCAST_JOIN_SOURCE_GROUP and its struct group_source_req: the interface, then the group and the source as sockaddr_storage.
        const int JoinSourceGroup = 46;
        Span<byte> request = stackalloc byte[8 + 128 + 128];
        MemoryMarshal.Write(request, flow.Interface);
        request[8] = request[136] = (byte)AddressFamily.InterNetwork;
        BinaryPrimitives.WriteUInt32BigEndian(request[12..], flow.Group);
        BinaryPrimitives.WriteUInt32BigEndian(request[140..], flow.Sender);
        socket.SetRawSocketOption((int)SocketOptionLevel.IP, JoinSourceGroup, request);
    }

    private static void Set(Socket socket, SocketOptionName action, Membership membership) =>
        socket.SetSocketOption(
            membership.Ipv6 ? SocketOptionLevel.IPv6 : SocketOptionLevel.IP,
            action,
            membership.Ipv6
                ? new IPv6MulticastOption(SacnGroups.V6(membership.Universe), membership.Interface)
                : new MulticastOption(SacnGroups.V4(membership.Universe), membership.Interface)
        );

    private void Join(Membership membership)
    {
        var holder =
            _holders.Find(other => other.First.IsBeside(membership) && other.Count < other.Room)
            ?? new Holder(
                membership,
                new Socket(membership.Ipv6 ? AddressFamily.InterNetworkV6 : AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp)
            );
        try
        {
            Set(holder.Socket, SocketOptionName.AddMembership, membership);
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.NoBufferSpaceAvailable && holder.Count > 0)
        {
            // This system allows fewer than 20.
            holder.Room = holder.Count;
            Join(membership);
            return;
        }
        catch (SocketException) when (holder.Count == 0)
        {
            holder.Socket.Dispose();
            throw;
        }

        if (holder.Count++ == 0)
        {
            _holders.Add(holder);
        }

        _joined[membership] = holder;
    }

    private void Leave(Membership membership)
    {
        _joined.Remove(membership, out var holder);
        if (--holder!.Count == 0)
        {
            holder.Socket.Dispose();
            _holders.Remove(holder);
            return;
        }

        try
        {
            Set(holder.Socket, SocketOptionName.DropMembership, membership);
        }
        catch (SocketException)
        {
            // The interface has gone, and the group with it.
        }
    }

    /// <summary>A socket for the groups that are beside its first.</summary>
    private sealed class Holder(Membership first, Socket socket)
    {
        public Membership First => first;

        public Socket Socket => socket;

        public int Count { get; set; }

        public int Room { get; set; } = GroupsPerSocket;
    }
}
