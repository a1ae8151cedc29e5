using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Hosting.Systemd;
using PixelBridge.Output.Ports;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Runtime.Supervision;

namespace PixelBridge.Service.Tests;

/// <summary>From UDP on loopback to what emulated chips latch.</summary>
public sealed class BridgeTests : IDisposable
{
    private const string Bus0 = "'device': '/dev/spidev0.0', ";
    private const string Bus3 = "'device': '/dev/spidev3.0', ";

    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData(Bus0)]
    public void All_three_protocols_light_their_outputs(string device)
    {
        _box.Start(
            device + "'chip': 'tm1809', 'pixels': 200, 'universe': 0",
            "'chip': 'tm1812', 'pixels': 1, 'universe': 9, 'channel': 4, 'colorOrder': 'BGR'",
            "'pixels': 2, 'ddpChannel': 7"
        );
        _box.ArtNet(1, Ramp(90, 5));
        _box.ArtNet(0, Ramp(510));
        _box.Sacn(9, [1, 2, 3, 4, 5, 6]);
        _box.Send(DdpData(0, Ramp(12)), _box.DdpPort);
        _box.Shows([.. Ramp(510), .. Ramp(90, 5), 0, 0, 0]);
        _box.Shows([6, 5, 4, .. new byte[9]], output: 1);
        _box.Shows(Ramp(12)[6..], output: 2);
    }

    [Fact]
    public void Outputs_mirror_the_same_channels_start_black_and_stop_as_told()
    {
        _box.Start(Bus0 + "'pixels': 1", Bus3 + "'pixels': 1, 'onStop': 'hold'").Shows([0, 0, 0]);
        _box.ArtNet(1, [1, 2, 3]);
        _box.Shows([1, 2, 3]);
        _box.Shows([1, 2, 3], output: 1);
        _box.Stop();
        Assert.Equal(
            [
                [0, 0, 0],
                [1, 2, 3],
            ],
            [_box.Buses[0].Last(), _box.Buses[3].Last()]
        );
    }

    [Fact]
    public void An_unmapped_universe_is_logged_once_with_its_sender_and_the_mapped_range()
    {
        _box.Start("'pixels': 340")
            .Logs(
                "Art-Net sender 127.0.0.1 sends universe 0, which no output uses; the config maps universes 1-2.",
                () => _box.ArtNet(0, [1, 1])
            );
        _box.Logs(
            "\"Desk\" at 127.0.0.1 is sending universe 1",
            () =>
            {
                _box.ArtNet(0, [1, 1]);
                _box.Sacn(1, [1]);
            }
        );
        Assert.Single(_box.Log.Split('\n'), line => line.Contains("no output uses"));
    }

    [Fact]
    public async Task A_hung_bus_stops_neither_receiving_nor_other_outputs_and_resumes_with_the_newest_frame()
    {
        var returns = new TaskCompletionSource();
        _box.Start(Bus0 + "'name': 'a', 'pixels': 1", "'pixels': 1").Shows(Fill(1, 3), () => _box.ArtNet(1, Fill(1, 3)));
        _box.OnBus = _ => returns.Task.Wait();
        _box.Logs(
            "Output \"a\" is not reaching its pixels. A transfer on /dev/spidev0.0 has not returned.",
            () => _box.ArtNet(1, Fill(2, 3))
        );
        _box.Shows(Fill(3, 3), () => _box.ArtNet(1, Fill(3, 3)), output: 1);
        Assert.Equal(503, (await _box.CallAsync("GET", "healthz")).Status);
        returns.SetResult();
        _box.Shows(Fill(3, 3));
    }

    [Fact]
    public void A_failing_bus_is_logged_once_with_its_cure()
    {
        _box.OnBus = _ => throw new DeviceException(new("It broke.", "Mend it."));
        _box.Start(Bus0 + "'pixels': 1");
        Eventually(() => _box.Bridge.Outputs[0].Engine.Counters.Faults > 7, () => _box.Log);
        _box.OnBus = _ => { };
        _box.Logs("works again");
        Assert.Single(_box.Log.Split('\n'), line => line.EndsWith("It broke. Mend it.", StringComparison.Ordinal));
    }

    [Fact]
    public void A_port_in_use_is_explained_stops_nothing_else_and_is_taken_when_free()
    {
        using var udp = new UdpClient(new IPEndPoint(IPAddress.Loopback, _box.ArtNetPort));
        using var tcp = new TcpListener(IPAddress.Loopback, _box.WebPort);
        tcp.Start();
        _box.Start("'pixels': 1").Shows(Fill(1, 3), () => _box.Sacn(1, Fill(1, 3)));
        _box.Logs($"UDP port {_box.ArtNetPort} is in use by another program");
        _box.Logs("The web page cannot listen");
        udp.Close();
        tcp.Stop();
        _box.Shows(Fill(2, 3), () => _box.ArtNet(1, Fill(2, 3)));
        _box.Logs("The web page is at");
    }

    [Fact]
    public void Ddp_queries_are_answered_to_their_source_port()
    {
        _box.Start("'pixels': 50, 'ddpChannel': 31");
        using var asker = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0)) { Client = { ReceiveTimeout = 30_000 } };
        Assert.Equal("PixelBridge", (string?)Ask(251)["status"]!["man"]);
        Assert.Equal(
            """{"ip":"127.0.0.1","nm":"255.0.0.0","ports":[{"port":0,"ts":0,"l":50,"ss":30}]}""",
            Ask(250)["config"]!.ToJsonString()
        );

        JsonNode Ask(int id)
        {
            var from = new IPEndPoint(IPAddress.Loopback, _box.DdpPort);
            asker.Send(DdpData(0, [], flags: 0x42, id), from);
            return JsonNode.Parse(asker.Receive(ref from).AsSpan(10..^1))!;
        }
    }

    [Fact]
    public void The_service_tells_systemd_its_senders_and_outputs()
    {
        var systemd = new Systemd();
        _box.StartWith(_box.Config("'name': 'arch', 'pixels': 1"), systemd.Heartbeat);
        Eventually(
            () => systemd.Messages.Any(message => message.StartsWith("WATCHDOG=1\nSTATUS=senders: 1; arch: ", StringComparison.Ordinal)),
            () => "No beat.",
            () => _box.ArtNet(1, [1, 1])
        );
    }

    [Fact]
    public void The_watchdog_is_fed_only_while_the_receive_loop_comes_round()
    {
        var systemd = new Systemd();
        using var still = new StillBridge(_box, "'pixels': 1");
        using var supervisor = new Supervisor(still.Bridge, systemd.Heartbeat, still.Time, still.Guard, _box);
        var step = new Thread(supervisor.Step);
        still.Bridge.Loop.Invoke(() =>
        {
            step.Start();
            Eventually(
                () => step.ThreadState is ThreadState.WaitSleepJoin or ThreadState.Stopped,
                () => "The step neither waits nor ends."
            );
            Assert.Empty(systemd.Messages);
        });
        step.Join();
        Assert.Contains("WATCHDOG=1", Assert.Single(systemd.Messages));

        // Nothing but the supervisor's own request brings an idle loop round.
        supervisor.Step();
        Assert.Equal(2, systemd.Messages.Count);
    }

    [Fact]
    [Alone]
    public void Once_running_no_packet_allocates()
    {
        using var still = new StillBridge(_box, "'pixels': 340");
        var bridge = still.Bridge;
        using var supervisor = new Supervisor(bridge, heartbeat: null, still.Time, still.Guard, _box);
        var sent = 0;

        // All of it runs in one turn on the receiving thread, so what is counted is the work alone, and no lock is ever contended.
        bridge.Loop.Invoke(() =>
        {
            Play(10);
            Assert.All(["is now merged", "not valid Art-Net"], words => Assert.Contains(words, _box.Log));
            Assert.Equal(0, Play(100));
            Assert.NotEqual(0, bridge.Snapshot().Outputs[0].Rates.In);
            still.Time.Advance(TimeSpan.FromMilliseconds(200));
            bridge.Loop.RunOnce(TimeSpan.Zero);
            Assert.Equal(Fill(100, 1020), bridge.Outputs[0].Engine.Pixels);
        });

        long Play(int frames)
        {
            var bytes = 0L;
            for (var level = 1; level <= frames; level++)
            {
                Array.ForEach([1, 2], universe => _box.ArtNet(universe, Fill(level, 510)));
                Array.ForEach([1, 2], universe => _box.Sacn(universe, Fill(level, 510)));
                _box.Send(ArtDmx(77, [1, 1])[..(17 + (level % 3))], _box.ArtNetPort);
                for (sent += 5; Received() < sent;)
                {
                    bytes += AllocatedBy(() => bridge.Loop.RunOnce(TimeSpan.MaxValue));
                }

                still.Time.Advance(TimeSpan.FromMilliseconds(9));
                supervisor.Step();
            }

            return bytes;
        }

        long Received() =>
            Enum.GetValues<Transport>().Sum(transport => Enum.GetValues<Drop>().Sum(drop => bridge.Receiver.Counts[transport, drop]));

        static long AllocatedBy(Action work)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            work();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    private sealed class Systemd : ISystemdNotifier
    {
        public ConcurrentQueue<string> Messages { get; } = [];

        public Heartbeat Heartbeat => new(this, TimeSpan.FromMilliseconds(80), configHasErrors: () => false);

        public bool IsEnabled => true;

        public void Notify(ServiceState state) => Messages.Enqueue(state.ToString());
    }
}
