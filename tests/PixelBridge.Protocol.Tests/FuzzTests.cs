using System.Globalization;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Tests;

public class FuzzTests
{
    private static readonly (Transport Transport, byte[] Packet)[] Seeds =
    [
        (Transport.ArtNet, ArtDmx(1, Ramp(512), 1)),
        (Transport.ArtNet, ArtDmx(2, Ramp(3))),
        (Transport.ArtNet, ArtSync()),
        (Transport.ArtNet, TargetedArtPoll(0, 9)),
        (Transport.ArtNet, ArtAddress(0x01)),
        (Transport.ArtNet, ArtAddress(0x10)),
        (Transport.ArtNet, ArtAddress(0x50)),
        (Transport.ArtNet, ArtAddress(0x90)),
        (Transport.Sacn, SacnData(1, Ramp(512), sync: 9)),
        (Transport.Sacn, SacnData(2, Ramp(20), startCode: 0xDD)),
        (Transport.Sacn, SacnData(2, Ramp(20), priority: 200)),
        (Transport.Sacn, SacnData(1, [], options: Terminated)),
        (Transport.Sacn, SacnSync(9)),
        (Transport.Sacn, SacnDiscovery()),
        (Transport.Sacn, DraftSacn(1, Ramp(40))),
        (Transport.Ddp, DdpData(0, Ramp(600))),
        (Transport.Ddp, DdpData(300, Ramp(9), flags: 0x50)),
        (Transport.Ddp, DdpData(0, [], flags: 0x42, id: 251)),
    ];

    /// <summary>PIXELBRIDGE_FUZZ_PACKETS sets a longer run.</summary>
    [Fact]
    public void Mutated_packets_cause_no_exception_no_busy_loop_and_no_growth()
    {
        var packets = int.Parse(Environment.GetEnvironmentVariable("PIXELBRIDGE_FUZZ_PACKETS") ?? "150000", CultureInfo.InvariantCulture);
        var (receiver, sink) = NewReceiver();
        var (random, buffer, now) = (new Random(2026), new byte[800], TimeSpan.Zero);
        var before = 0L;
        for (var count = 0; count < packets; count++)
        {
            // The first call also pays for the runtime loading the code.
            before = count == 1 ? GC.GetAllocatedBytesForCurrentThread() : before;
            var (transport, seed) = Seeds[random.Next(Seeds.Length)];
            seed.CopyTo(buffer, 0);
            for (var edits = random.Next(5); edits > 0; edits--)
            {
                buffer[random.Next(Math.Min(seed.Length, 130))] = (byte)(random.Next(3) == 0 ? 0xFF * random.Next(2) : random.Next(256));
            }

            now += TimeSpan.FromMilliseconds(random.Next(500) == 0 ? random.Next(12_000) : random.Next(10));
            var length = random.Next(4) == 0 ? random.Next(seed.Length + 40) : seed.Length;
            receiver.Receive(
                random.Next(50) == 0 ? (Transport)random.Next(3) : transport,
                buffer.AsSpan(0, length),
                new Origin(Bench.Host(random.Next(12))),
                now
            );
            receiver.Advance(now);
            if (receiver.NextDeadline <= now)
            {
                Assert.Fail($"After packet {count} the receiver asks to be called again at once.");
            }
        }

        // All that two universes can ever hold: eight senders each, with two packets' levels, priorities and LTP stamps,
        // and with 128 fingerprints of 16 bytes.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2 * StreamTable.Capacity * ((2 * 5500) + (128 * 16)));
        Assert.InRange(sink.Deliveries, packets / 50, packets * 3);
        Assert.All(
            Enum.GetValues<Drop>().Except([Drop.OtherInterface]),
            drop =>
                Assert.True(
                    Enum.GetValues<Transport>().Any(transport => receiver.Counts[transport, drop] > 0),
                    $"{drop} was never reached."
                )
        );
    }

    [Fact]
    public void Known_senders_cost_no_allocation_a_packet()
    {
        var (receiver, sink) = NewReceiver();
        var now = TimeSpan.Zero;
        Replay(20);
        var (before, deliveries) = (GC.GetAllocatedBytesForCurrentThread(), sink.Deliveries);
        Replay(200);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.True(sink.Deliveries > deliveries + 200);

        void Replay(int times)
        {
            for (var count = 0; count < times * Seeds.Length; count++)
            {
                var (transport, packet) = Seeds[count % Seeds.Length];
                receiver.Receive(transport, packet, new Origin(Bench.Host(1)), now += TimeSpan.FromMilliseconds(70));
                receiver.Advance(now);
            }
        }
    }

    private static (Receiver, CountingSink) NewReceiver()
    {
        var sink = new CountingSink();
        var receiver = new Receiver(sink);
        receiver.Configure(
            new SourceRules(),
            [new("", [new(new(1)), new(new(2), Failsafe.Zero)], [new DdpRange(0, 300), new DdpRange(200, 900)])],
            TimeSpan.Zero
        );
        return (receiver, sink);
    }

    private sealed class CountingSink : IReceiverSink
    {
        public int Deliveries { get; private set; }

        public void Deliver(in Frame frame, TimeSpan now) => Deliveries++;

        public void Heard(Feed feed) { }

        public void Locate(Feed feed, TimeSpan until) { }

        public void Report(in ReceiverEvent change) { }

        public void Polled(ArtNet.ArtPoll poll, in Origin origin, TimeSpan now) { }

        public void Queried(byte ddpId, in Origin origin) { }
    }
}
