using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Tests;

public class DdpTests
{
    private const int NoPush = 0x40;

    private readonly Bench _bench = new(universes: [], ddp: [new DdpRange(10, 4)]);

    [Fact]
    public void Blocks_land_at_their_offsets_in_any_order_and_show_on_a_separate_push()
    {
        Send(DdpData(8, [9, 9, 1, 2, 3, 4, 9]));
        Send(DdpData(13, [8], NoPush));
        Send(DdpData(10, [5], NoPush));
        Assert.Equal([1, 2, 3, 4], _bench.Shown(4));
        Send(Hex("41 00 80 FF 00000000 0000"));
        Assert.Equal([5, 2, 3, 8], _bench.Shown(4));
    }

    [Fact]
    public void Data_shows_as_it_comes_before_any_push_and_after_pushes_stop()
    {
        Send(DdpData(12, [1, 1], NoPush));
        Send(DdpData(10, [1, 1], NoPush));
        Assert.Equal([1, 1, 1, 1], Assert.Single(_bench.Deliveries).Levels);
        Send(DdpData(0, []));
        Send(DdpData(10, [2, 2, 2, 2], NoPush));
        _bench.Wait(2.4);
        Assert.Equal(1, _bench.Level);
        _bench.Wait(0.11);
        Assert.Equal(2, _bench.Level);
    }

    [Fact]
    public void Another_hosts_bare_push_shows_nothing()
    {
        Send(DdpData(10, [1, 1, 1, 1]));
        Send(DdpData(10, [2], NoPush));
        _bench.Send(Transport.Ddp, DdpData(0, []), host: 2);
        Assert.Equal([1], _bench.History);
    }

    [Fact]
    public void A_new_patch_keeps_the_channels_that_it_shares_with_the_old()
    {
        Send(DdpData(10, [1, 2, 3, 4]));
        _bench.Receiver.Configure(new(), [Bench.Group([], [new DdpRange(12, 3)])], _bench.Now);
        Assert.Equal([3, 4, 0], _bench.Receiver.Groups[0].Feeds[0].Levels);
        Assert.Equal(_bench.Now, _bench.Receiver.Groups[0].Feeds[0].LastHeard);
    }

    [Fact]
    public void Push_on_every_block_is_no_push()
    {
        Send(DdpData(10, [1, 1]));
        Assert.Empty(_bench.Deliveries);
        Send(DdpData(12, [1, 1]));
        Assert.Equal([1, 1, 1, 1], Assert.Single(_bench.Deliveries).Levels);
    }

    [Fact]
    public void Of_two_machines_the_newest_frame_wins_on_the_bytes_that_it_sends()
    {
        Send(DdpData(10, [1, 1, 1, 1]));
        Send(DdpData(10, [2, 2], NoPush));
        _bench.Send(Transport.Ddp, DdpData(13, [7]), host: 2);
        _bench.Wait(0.1);
        Assert.Equal([1, 1, 1, 7], _bench.Shown(4));
        Send(DdpData(12, [2, 2]));
        Assert.Equal([2, 2, 2, 2], _bench.Shown(4));
    }

    [Fact]
    public void The_bytes_between_one_machines_blocks_are_left_to_another()
    {
        for (byte level = 1; level <= 3; level++)
        {
            _bench.Send(Transport.Ddp, DdpData(11, [level, level]), host: 2);
            _bench.Wait(0.02);
            Send(DdpData(10, [9], NoPush));
            Send(DdpData(13, [9]));
            Assert.Equal([9, level, level, 9], _bench.Shown(4));
        }
    }

    [Theory]
    [InlineData(10, 4, true)]
    [InlineData(13, 1, true)]
    [InlineData(11, 2, false)] // It fills the gap between the other's blocks.
    public void Two_machines_are_rivals_only_while_they_write_the_same_channels(int offset, int length, bool areRivals)
    {
        _bench.Wait(
            1,
            () =>
            {
                Send(DdpData(10, [9], NoPush));
                Send(DdpData(13, [9]));
                _bench.Send(Transport.Ddp, DdpData(offset, Fill(0, length)), host: 2);
            }
        );
        Assert.Equal(areRivals ? [Bench.Host(1), Bench.Host(2)] : [], Rivals());

        _bench.Wait(5.1, () => Send(DdpData(10, [9, 9, 9, 9])));
        Assert.Empty(Rivals());
    }

    [Fact]
    public void A_machine_that_takes_over_from_one_that_has_stopped_is_no_rival()
    {
        _bench.Wait(1, () => Send(DdpData(10, [1, 1, 1, 1])));
        _bench.Wait(1, () => _bench.Send(Transport.Ddp, DdpData(10, [2, 2, 2, 2]), host: 2));
        Assert.Empty(Rivals());
    }

    [Fact]
    public void The_copy_of_a_push_from_a_second_interface_shows_nothing()
    {
        Send(DdpData(10, [1, 1, 1, 1], NoPush));
        Send(DdpData(0, []));
        Send(DdpData(10, [2, 2], NoPush));
        _bench.Send(Transport.Ddp, DdpData(0, []), link: 2);
        Assert.Equal([1], _bench.History);
    }

    [Fact]
    public void Every_destination_but_four_is_pixel_data() =>
        Assert.Equal([246, 250, 251, 254], Enumerable.Range(0, 256).Where(id => Send(DdpData(10, [1], id: id)) != Drop.None));

    [Fact]
    public void A_timecode_is_skipped_and_the_data_type_ignored()
    {
        Send(DdpData(10, [1, 2, 3, 4], flags: 0x51).With(2, 0xFF));
        Assert.Equal([1, 2, 3, 4], _bench.Shown(4));
    }

    [Fact]
    public void What_is_not_pixel_data_changes_nothing()
    {
        Assert.Equal(Drop.TooShort, Send(new byte[9]));
        Assert.Equal(Drop.WrongVersion, Send(DdpData(10, [1], flags: 0x81)));
        Assert.Equal(Drop.BadLength, Send(DdpData(10, [1, 2])[..^1]));
        Assert.Equal(Drop.OtherKind, Send(DdpData(10, [1], flags: 0x45)));
        Assert.Equal(Drop.OtherKind, Send(DdpData(10, [1], flags: 0x49)));
        Assert.Equal(Drop.OtherKind, Send(DdpData(10, [1], id: 251)));
        Assert.Equal(Drop.Unmapped, Send(DdpData(0xFFFFFFFF, Fill(1, 20))));
        Assert.Equal(Drop.Unmapped, Send(DdpData(0, [1])));
        Assert.Empty(_bench.Deliveries);
        Assert.Equal([EventKind.UnmappedOffset], _bench.Kinds);
    }

    [Fact]
    public void Queries_are_passed_on_and_replies_follow_the_table()
    {
        Send(Hex("42 00 00 FB 00 00 00 00 00 00"));
        Assert.Equal([251], _bench.Queries);
        Assert.Equal(Hex("45 00 00 FB 00000000 0002 7B 7D 00"), DdpPacket.Reply(251, "{}"u8));
        Assert.Equal(Hex("45 00 00 07 00000000 0000"), DdpPacket.Reply(7, []));
    }

    private HostAddress[] Rivals() => [.. _bench.Receiver.Snapshot(_bench.Now).DdpRanges[0].Rivals];

    private Drop Send(byte[] packet) => _bench.Send(Transport.Ddp, packet);
}
