using System.Net.Sockets;

namespace PixelBridge.Service.Runtime.Receiving;

/// <summary>Something that the kernel refused, such as a port or a multicast group, and the reason that it gave.</summary>
internal sealed record SocketFailure<T>(T Wanted, SocketError Error);
