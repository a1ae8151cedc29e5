using System.Text;
using PixelBridge.Protocol.Discovery;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;
using Poll = PixelBridge.Protocol.ArtNet.ArtPoll;

namespace PixelBridge.Protocol.Tests;

public class DiscoveryTests
{
    [Fact]
    public void A_poll_is_taken_in_every_length_and_its_range_only_when_targeted()
    {
        var bench = new Bench();
        foreach (var extra in Enumerable.Range(0, 15).Append(94))
        {
            bench.Send(Transport.ArtNet, [.. ArtPoll(), .. Fill(0x11, extra)]);
        }

        Assert.Equal(Enumerable.Repeat(Poll.Everything, 16), bench.Polls);
        bench.Send(Transport.ArtNet, TargetedArtPoll(bottom: 2, top: 0x103));
        bench.Send(Transport.ArtNet, ArtPoll(flags: 0x22));
        Assert.Equal([new Poll(2, 0x103, false), new Poll(0, 0, true)], bench.Polls[^2..]);
    }

    [Fact]
    public void A_reply_follows_the_table()
    {
        var reply = Assert.Single(Replies(new Bench(universes: [0x123], failsafe: Failsafe.Zero)));
        Assert.Equal(Hex("4172742D4E657400 0021 7F000007 3619 0102 01 02 00FF 00 E0 F07F"), reply[..26]);
        Assert.Equal(
            ("Stage left", "PixelBridge Stage left", "#0001 [0001] Running"),
            (Text(reply, 26, 18), Text(reply, 44, 64), Text(reply, 108, 64))
        );
        Assert.Equal(
            Hex(
                "0001 80000000 00000000 00000000 00000000 03000000 00 00 00 000000 "
                    + "00 020000000009 7F000007 01 09 B0000000 40 000000000000 0000 0064 00"
            ),
            reply[172..229]
        );
    }

    [Fact]
    public void A_long_name_is_cut_between_characters_and_ends_in_nul() =>
        Assert.Equal(new string('ü', 8), Text(Replies(new Bench(), name: new string('ü', 60))[0], 26, 18));

    [Fact]
    public void There_is_one_reply_a_universe_ascending_and_none_for_those_only_sacn_reaches()
    {
        var replies = Replies(new Bench(universes: [16, 0, 15, 40000]));
        Assert.Equal([0, 15, 16], Advertised(replies));
        Assert.Equal([1, 2, 3], replies.Select(reply => reply[211]));
        Assert.Equal([15], Advertised(Replies(new Bench(universes: [16, 0, 15]), new Poll(1, 15, false))));
        Assert.Equal(0, Assert.Single(Replies(new Bench(universes: [])))[173]);
    }

    [Fact]
    public void Past_255_universes_there_are_four_to_a_reply_within_a_sub_net()
    {
        int[] universes = [.. Enumerable.Range(14, 256)];
        var replies = Replies(new Bench(universes: universes));
        Assert.Equal(universes, Advertised(replies));
        Assert.Equal([2, 4], replies[..2].Select(reply => reply[173]));
        Assert.Equal(255, Replies(new Bench(universes: universes[..255])).Length);
    }

    [Fact]
    public void Status_bits_follow_the_port()
    {
        var bench = new Bench();
        bench.ArtNet(1, 1, 1);
        Assert.Equal(0x80, Replies(bench)[0][182]);
        bench.ArtNet(2, 1, 1);
        bench.Send(Transport.ArtNet, ArtAddress(0x10));
        Assert.Equal(0x8A, Replies(bench)[0][182]);
        bench.Send(Transport.ArtNet, ArtAddress(0x50));
        bench.Sacn(3, [1, 1], priority: 150);
        Assert.Equal(0x81, Replies(bench)[0][182]);
        bench.Wait(20);
        Assert.Equal(0x00, Replies(bench)[0][182]);
    }

    [Fact]
    public void A_universe_whose_output_has_failed_is_not_advertised_as_running()
    {
        var bench = new Bench(universes: [1, 2]);
        Array.ForEach([1, 2], universe => bench.Sacn(1, [1], universe: universe));
        Assert.Equal(
            [(0x01, "#0002"), (0x81, "#0001")],
            Replies(bench, failing: 1).Select(reply => ((int)reply[182], Text(reply, 108, 5)))
        );
    }

    [Theory]
    [InlineData(100, 0x85, 0x125)] // SwOut.
    [InlineData(104, 0x80, 0x103)] // SubSwitch.
    [InlineData(12, 0x82, 0x223)] // NetSwitch.
    public void An_attempt_to_readdress_a_port_is_reported_and_changes_nothing(int offset, byte value, int requested)
    {
        var bench = new Bench(new SourceRules { ObeyArtAddress = offset != 12 }, universes: [1, 0x123]);
        bench.Send(Transport.ArtNet, ArtAddress(0, bindIndex: 2).With(offset, value));
        var change = Assert.Single(bench.Events);
        Assert.Equal(EventKind.ReaddressingIgnored, change.Kind);
        Assert.Equal((0x123, requested), (change.Universe.Number, change.RequestedUniverse.Number));
        Assert.Equal(Drop.None, bench.Send(Transport.ArtNet, ArtDmx(0x123, [1, 1])));
    }

    [Theory]
    [InlineData(100, 0x83)] // The port's present address.
    [InlineData(100, 0x00)] // Back to the local setting.
    [InlineData(101, 0x85)] // A port that the page does not have.
    [InlineData(96, 0x85)] // An input port.
    public void Switches_that_ask_for_no_other_universe_are_not_reported(int offset, byte value)
    {
        var bench = new Bench(universes: [0x123]);
        bench.Send(Transport.ArtNet, ArtAddress(0).With(offset, value));
        Assert.Empty(bench.Events);
    }

    [Fact]
    public void Cancel_merge_outside_a_merge_shuts_nobody_out()
    {
        var bench = new Bench();
        bench.ArtNet(1, 9, 0);
        bench.Send(Transport.ArtNet, ArtAddress(0x01));
        bench.ArtNet(1, 9, 0);
        Assert.Equal(Drop.None, bench.ArtNet(2, 0, 8));
        Assert.Equal([9, 8], bench.Shown(2));
    }

    [Fact]
    public void Locate_blinks_the_pages_outputs_until_normal_or_for_a_minute()
    {
        var bench = new Bench(universes: [1, 2]);
        bench.Send(Transport.ArtNet, ArtAddress(0x04, bindIndex: 2));
        Assert.Equal(new Dictionary<int, TimeSpan> { [1] = bench.Now + TimeSpan.FromSeconds(60) }, bench.Locating);
        Assert.Equal(0x60, Replies(bench)[0][23]);
        Assert.Single(bench.Polls);
        bench.Send(Transport.ArtNet, ArtAddress(0x02, bindIndex: 0));
        Assert.True(bench.Locating[1] < bench.Now);
        Assert.Equal(0xE0, Replies(bench)[0][23]);
    }

    [Fact]
    public void Cancel_merge_gives_the_port_to_the_next_sender_until_it_times_out()
    {
        var bench = new Bench();
        bench.ArtNet(1, 9, 0);
        bench.ArtNet(2, 0, 8);
        bench.Send(Transport.ArtNet, ArtAddress(0x01));
        bench.ArtNet(2, 0, 8);
        bench.Wait(9.9, () => Assert.Equal(Drop.MergeCancelled, bench.ArtNet(1, 9, 0)));
        Assert.Equal([0, 8], bench.Shown(2));
        bench.Wait(0.2);
        bench.ArtNet(1, 9, 0);
        Assert.Equal([9, 0], bench.Shown(2));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 9)]
    public void Clear_zeroes_the_port_unless_remote_commands_are_off(bool obey, int level)
    {
        var bench = new Bench(new SourceRules { ObeyArtAddress = obey });
        bench.ArtNet(1, 9, 9);
        bench.Send(Transport.ArtNet, ArtAddress(0x91));
        bench.Send(Transport.ArtNet, ArtAddress(0x90, bindIndex: 200));
        Assert.Equal(9, bench.Level);
        bench.Send(Transport.ArtNet, ArtAddress(0x90));
        bench.Wait(1);
        Assert.Equal(level, bench.Level);
    }

    [Fact]
    public void Every_poll_is_answered_within_a_second_and_a_flood_draws_two_answers_a_second()
    {
        var (schedule, answers) = (new PollSchedule(new Random(1)), new List<TimeSpan>());
        for (var now = TimeSpan.Zero; now < TimeSpan.FromSeconds(10); now += TimeSpan.FromMilliseconds(1))
        {
            schedule.Polled(Poll.Everything, new Origin(Bench.Host(1)), now);
            Assert.InRange(schedule.NextDeadline - now, TimeSpan.FromMilliseconds(-1), TimeSpan.FromSeconds(0.9));
            if (schedule.TryTakeDue(now, out _, out _))
            {
                answers.Add(now);
            }
        }

        Assert.InRange(answers.Count, 19, 20);
    }

    [Fact]
    public void The_table_of_pollers_is_bounded_and_their_delays_differ()
    {
        var schedule = new PollSchedule(new Random(1));
        for (var host = 1; host < 200; host++)
        {
            schedule.Polled(Poll.Everything, new Origin(Bench.Host(host)), TimeSpan.Zero);
        }

        Assert.InRange(Due(schedule, 0.2), 5, 27);
        Assert.InRange(Due(schedule, 1), 5, 27);
    }

    [Fact]
    public void A_change_is_told_only_to_those_who_asked_and_still_poll()
    {
        var schedule = new PollSchedule(new Random(1));
        schedule.Polled(Poll.Everything with { ReplyOnChange = true }, new Origin(Bench.Host(1)), TimeSpan.Zero);
        schedule.Polled(Poll.Everything, new Origin(Bench.Host(2)), TimeSpan.Zero);
        Assert.Equal(2, Due(schedule, 1));
        schedule.Changed(TimeSpan.FromSeconds(2));
        Assert.Equal(1, Due(schedule, 3));
        schedule.Changed(TimeSpan.FromSeconds(11));
        Assert.Equal(0, Due(schedule, 12));
    }

    [Fact]
    public void Tshark_reads_the_reply_with_no_malformed_mark()
    {
        using var folder = new TempFolder();
        var reply = Replies(new Bench(universes: [0x123]))[0];

        // A pcap file of raw IP with one packet: 20 bytes of IPv4, 8 of UDP from and to 6454, and the reply.
        File.WriteAllBytes(
            folder["reply.pcap"],
            [
                .. Hex("D4C3B2A1 0200 0400 00000000 00000000 FFFF0000 65000000  00000000 00000000 0B010000 0B010000"),
                .. Hex("4500 010B 0000 0000 4011 0000 7F000007 7F000001  1936 1936 00F7 0000"),
                .. reply,
            ]
        );
        string[] fields =
        [
            "ip_address",
            "port_nr",
            "netswitch",
            "subswitch",
            "oem",
            "esta_man",
            "short_name",
            "num_ports",
            "swout_1_universe",
            "mac",
            "bind_index",
        ];
        var line = Tools.Run(
            "tshark",
            [
                "-n",
                "-r",
                folder["reply.pcap"],
                "-T",
                "fields",
                .. fields.SelectMany(field => new[] { "-e", $"artnet.poll_reply.{field}" }),
                "-e",
                "_ws.malformed",
                "-e",
                "_ws.expert",
            ]
        );
        Assert.Equal(
            ["127.0.0.7", "6454", "0x01", "0x02", "0x00ff", "0x7ff0", "Stage left", "1", "291", "02:00:00:00:00:09", "0x01", "", ""],
            line.TrimEnd('\n').Split('\t')
        );
    }

    private static int Due(PollSchedule schedule, double seconds) =>
        Enumerable.Range(0, 1000).TakeWhile(count => schedule.TryTakeDue(TimeSpan.FromSeconds(seconds), out _, out _)).Count();

    private static string Text(byte[] reply, int at, int size) => Encoding.UTF8.GetString(reply, at, size).Split('\0')[0];

    private static int[] Advertised(byte[][] replies) =>
        [
            .. replies.SelectMany(reply =>
                Enumerable.Range(0, reply[173]).Select(port => (reply[18] << 8) | (reply[19] << 4) | reply[190 + port])
            ),
        ];

    private static byte[][] Replies(Bench bench, Poll? poll = null, string name = "Stage left", int failing = -1)
    {
        var (writer, identity) = (
            new ArtPollReplyWriter(bench.Receiver.Node, universe => universe.Number == failing),
            new NodeIdentity(name, new(1, 2), NodeIdentity.UnregisteredOem, NodeIdentity.PrototypeEsta, true)
        );
        return
        [
            .. Enumerable
                .Range(0, 256)
                .Select(page => (page, Reply: Fill(0xEE, 239)))
                .Where(each =>
                    writer.Write(each.Reply, each.page, poll ?? Poll.Everything, identity, Bench.Host(7), [2, 0, 0, 0, 0, 9], bench.Now)
                )
                .Select(each => each.Reply),
        ];
    }
}
