using System.Net;
using System.Net.Sockets;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Tests;

/// <summary>A stall of the receiving thread must not look like a sender's pause.</summary>
public sealed class ArrivalTimeTests
{
    [Fact]
    public void A_packet_is_dated_by_its_arrival_and_not_by_its_reading_unless_the_clock_was_set()
    {
        var port = Box.FreePort(SocketType.Dgram);
        using var listener = new UdpListener(new ListenerSpec(Transport.ArtNet, port, Ipv6: false, LoopbackOnly: true));
        using var batch = new ReceiveBatch();
        using var desk = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);

        // The kernel begins to date packets a moment after the first socket has asked for it.
        var sentBy = DateTime.MinValue;
        Eventually(
            () =>
            {
                var before = DateTime.UtcNow;
                desk.SendTo([1], new IPEndPoint(IPAddress.Loopback, port));
                sentBy = DateTime.UtcNow;
                Thread.Sleep(5);
                return batch.Receive(listener.Descriptor) == 1
                    && batch.AgeOf(0, sentBy) is var age
                    && age > TimeSpan.Zero
                    && age <= sentBy - before;
            },
            () => "No packet was dated between the start and the end of its sending."
        );

        Assert.Equal(TimeSpan.FromMilliseconds(30), batch.AgeOf(0, sentBy.AddMilliseconds(30)) - batch.AgeOf(0, sentBy));
        Assert.All([-1, 1], hours => Assert.Equal(TimeSpan.Zero, batch.AgeOf(0, sentBy.AddHours(hours))));
        Assert.Equal("127.0.0.1", batch.OriginOf(0, ipv6: false).Local.ToString());
    }
}
