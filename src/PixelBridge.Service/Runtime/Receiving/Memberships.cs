using System.Buffers.Binary;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sacn;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>One universe's multicast group on one interface.</summary>
internal sealed record Membership(int Interface, bool Ipv6, Universe Universe)
{
    /// <summary>Whether the two are on the same interface, and use the same IP version.</summary>
    public bool IsOnSameNetworkAs(Membership other) => Interface == other.Interface && Ipv6 == other.Ipv6;
}

/// <summary>
/// Joins and leaves multicast groups. Linux allows one socket only 20 groups, so they are spread over sockets that are never bound and
/// receive nothing. The one listening socket still gets each packet, once, of every group that any socket has joined.
/// </summary>
internal sealed class Memberships : IDisposable
{
    private const int GroupsPerSocket = 20;

    /// <summary>While a group is announced, it is held open for at most this many of its senders.</summary>
    private const int MostSendersHeld = 16;

    private readonly Dictionary<Membership, GroupSocket> _joined = [];
    private readonly List<GroupSocket> _sockets = [];

    /// <summary>Joins and leaves until exactly these groups are joined. Groups that stay are not touched.</summary>
    /// <returns>The first join that failed for each interface and IP version. The rest of its groups are not tried.</returns>
    public List<SocketFailure<Membership>> Keep(HashSet<Membership> wanted)
    {
        LeaveWhere(membership => !wanted.Contains(membership));

        var failures = new List<SocketFailure<Membership>>();
        foreach (var membership in wanted)
        {
            if (_joined.ContainsKey(membership) || failures.Exists(failure => failure.Wanted.IsOnSameNetworkAs(membership)))
            {
                continue;
            }

            try
            {
                Join(membership);
            }
            catch (SocketException error)
            {
                failures.Add(new SocketFailure<Membership>(membership, error.SocketErrorCode));
            }
        }

        return failures;
    }

    /// <summary>
    /// Call it when an interface has gone. The kernel has dropped its groups, so they must be joined again if it returns.
    /// </summary>
    public void LeaveAllOn(int interfaceIndex) => LeaveWhere(membership => membership.Interface == interfaceIndex);

    public void LeaveAll() => LeaveWhere(_ => true);

    /// <summary>
    /// Makes the kernel report these interfaces' IPv4 groups to the switch again. Without a privilege, the only way is to leave each group
    /// and join it again. A group that cannot be joined again stays left, and the next <see cref="Keep"/> retries it.
    /// </summary>
    /// <param name="flows">Who is sending to which group now.</param>
    public void Announce(IReadOnlySet<int> interfaces, IEnumerable<Flow> flows)
    {
        var flowsByGroup = flows.ToLookup(flow => flow.Group);
        var memberships = _joined.Keys.Where(membership => !membership.Ipv6 && interfaces.Contains(membership.Interface)).ToArray();
        foreach (var membership in memberships)
        {
            var group = HostAddress.FromBytes(SacnGroups.V4(membership.Universe).GetAddressBytes());
            var arriving = flowsByGroup[group.V4].Where(flow => flow.Interface == membership.Interface);
            Rejoin(membership, arriving.Take(MostSendersHeld));
        }
    }

    public void Dispose() => LeaveAll();

    private static Socket NewSocket(bool ipv6) =>
        new(ipv6 ? AddressFamily.InterNetworkV6 : AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);

    private static void JoinForOneSender(Socket socket, Flow flow)
    {
        // This is MCAST_JOIN_SOURCE_GROUP. Its struct group_source_req holds the interface, and then the group and the sender,
        // each as a sockaddr_storage.
        const int JoinSourceGroup = 46;
        const int StorageSize = 128;
        const int GroupAt = 8;
        const int SenderAt = GroupAt + StorageSize;

        Span<byte> request = stackalloc byte[SenderAt + StorageSize];
        MemoryMarshal.Write(request, flow.Interface);
        WriteSocketAddress(request[GroupAt..], flow.Group);
        WriteSocketAddress(request[SenderAt..], flow.Sender);
        socket.SetRawSocketOption((int)SocketOptionLevel.IP, JoinSourceGroup, request);
    }

    /// <summary>Writes a struct sockaddr_in with no port.</summary>
    private static void WriteSocketAddress(Span<byte> destination, uint address)
    {
        const int AddressAt = 4;
        destination[0] = (byte)AddressFamily.InterNetwork;
        BinaryPrimitives.WriteUInt32BigEndian(destination[AddressAt..], address);
    }

    private static void SetMembership(Socket socket, SocketOptionName addOrDrop, Membership membership)
    {
        if (membership.Ipv6)
        {
            var option = new IPv6MulticastOption(SacnGroups.V6(membership.Universe), membership.Interface);
            socket.SetSocketOption(SocketOptionLevel.IPv6, addOrDrop, option);
        }
        else
        {
            var option = new MulticastOption(SacnGroups.V4(membership.Universe), membership.Interface);
            socket.SetSocketOption(SocketOptionLevel.IP, addOrDrop, option);
        }
    }

    /// <summary>
    /// Leaves a group and joins it again. In between, a temporary socket holds the group for each sender that it has, so that none of
    /// their packets is lost and the switch sees no leave.
    /// </summary>
    private void Rejoin(Membership membership, IEnumerable<Flow> flows)
    {
        var temporarySockets = new List<Socket>();
        try
        {
            foreach (var flow in flows)
            {
                var temporary = NewSocket(ipv6: false);
                temporarySockets.Add(temporary);
                JoinForOneSender(temporary, flow);
            }

            var socket = _joined[membership].Socket;
            SetMembership(socket, SocketOptionName.DropMembership, membership);
            SetMembership(socket, SocketOptionName.AddMembership, membership);
        }
        catch (SocketException)
        {
            Leave(membership);
        }
        finally
        {
            temporarySockets.ForEach(socket => socket.Dispose());
        }
    }

    /// <exception cref="SocketException">The group cannot be joined.</exception>
    private void Join(Membership membership)
    {
        foreach (var candidate in _sockets)
        {
            if (candidate.HasRoomFor(membership) && TryJoinOn(candidate, membership))
            {
                return;
            }
        }

        var fresh = new GroupSocket(membership, NewSocket(membership.Ipv6));
        try
        {
            JoinOn(fresh, membership);
        }
        catch
        {
            fresh.Socket.Dispose();
            throw;
        }

        _sockets.Add(fresh);
    }

    /// <returns>False if the socket turns out to be full, as it does on a system that allows fewer than 20 groups.</returns>
    private bool TryJoinOn(GroupSocket socket, Membership membership)
    {
        try
        {
            JoinOn(socket, membership);
            return true;
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.NoBufferSpaceAvailable)
        {
            socket.Capacity = socket.GroupCount;
            return false;
        }
    }

    private void JoinOn(GroupSocket socket, Membership membership)
    {
        SetMembership(socket.Socket, SocketOptionName.AddMembership, membership);
        socket.GroupCount++;
        _joined[membership] = socket;
    }

    private void LeaveWhere(Func<Membership, bool> shouldLeave)
    {
        foreach (var membership in _joined.Keys.Where(shouldLeave).ToArray())
        {
            Leave(membership);
        }
    }

    private void Leave(Membership membership)
    {
        var socket = _joined[membership];
        _joined.Remove(membership);
        socket.GroupCount--;
        if (socket.GroupCount == 0)
        {
            socket.Socket.Dispose();
            _sockets.Remove(socket);
            return;
        }

        try
        {
            SetMembership(socket.Socket, SocketOptionName.DropMembership, membership);
        }
        catch (SocketException)
        {
            // The interface has gone, and has taken the group with it.
        }
    }

    /// <summary>A socket that holds groups. They are all on the same interface, and of the same IP version, as its first.</summary>
    private sealed class GroupSocket(Membership first, Socket socket)
    {
        public Socket Socket => socket;

        public int GroupCount { get; set; }

        public int Capacity { get; set; } = GroupsPerSocket;

        public bool HasRoomFor(Membership membership) => first.IsOnSameNetworkAs(membership) && GroupCount < Capacity;
    }
}
