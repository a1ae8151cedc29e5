using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;

namespace PixelBridge.Protocol.Tests;

/// <summary>One CID from two addresses is either a console on two networks, or two desks.</summary>
public class SharedCidTests
{
    private const int ZeroCid = 0;
    private const int SyncAddress = 9;

    private readonly Bench _bench = new(universes: [1, 2]);
    private readonly List<(double Seconds, Action Send)> _timetable = [];

    private int SenderCount => _bench.Receiver.Snapshot(_bench.Now).SenderCount;

    private int[] LevelsOfUniverse1 => [.. _bench.Deliveries.Where(sent => sent.Feed == 0).Select(sent => (int)sent.Levels[0])];

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    [InlineData(127)]
    [InlineData(128)]
    [InlineData(250)]
    public void Two_desks_whose_counters_drift_past_each_other_are_merged_throughout(int secondDesksFirstNumber)
    {
        Repeat(44, seconds: 40, frame => Send(host: 1, frame, level: 200));
        Repeat(30, seconds: 40, frame => Send(host: 2, frame + secondDesksFirstNumber, level: 10), delay: 0.001);
        Play();
        Assert.Equal([200], LevelsOfUniverse1.Distinct());
        Assert.Equal([EventKind.Came, EventKind.Came, EventKind.Merging], _bench.Kinds);
    }

    [Theory]
    [InlineData(0.0001)]
    [InlineData(0.1)]
    [InlineData(0.9)]
    public void A_delayed_copy_on_a_lossy_network_never_shows_older_levels(double delay)
    {
        var random = new Random(12);
        Repeat(40, seconds: 6, frame => SendUnless(frame > 0 && random.Next(10) == 0, host: 1, frame));
        Repeat(40, seconds: 6, frame => SendUnless(frame > 0 && random.Next(10) == 0, host: 2, frame), delay);
        Play();
        Assert.Equal(LevelsOfUniverse1.Distinct().OrderDescending(), LevelsOfUniverse1);
        Assert.Equal([EventKind.Came, EventKind.TwoAddresses], _bench.Kinds);

        void SendUnless(bool isLost, int host, int frame)
        {
            if (!isLost)
            {
                Send(host, frame, level: 255 - frame);
            }
        }
    }

    [Fact]
    public void Either_network_fills_in_what_the_other_loses_for_many_laps_of_the_counter()
    {
        for (var frame = 0; frame < 1000; frame++)
        {
            int[] hosts = (frame % 7) switch
            {
                3 => [1],
                5 => [2],
                _ => [1, 2],
            };
            Array.ForEach(hosts, host => Send(host, frame, level: frame % 251));
            _bench.Wait(0.025);
        }

        Assert.Equal(Enumerable.Range(0, 1000).Select(frame => frame % 251), LevelsOfUniverse1);
        Assert.Equal([EventKind.Came, EventKind.TwoAddresses], _bench.Kinds);
    }

    [Fact]
    public void The_second_network_carries_on_without_a_gap_when_the_first_fails()
    {
        Repeat(40, seconds: 1, frame => Send(host: 1, frame, level: 255 - frame));
        Repeat(40, seconds: 6, frame => Send(host: 2, frame, level: 255 - frame), delay: 0.1);
        Play();
        Assert.Equal(Enumerable.Range(0, 240).Select(frame => 255 - frame), LevelsOfUniverse1);
        Assert.Equal([EventKind.Came, EventKind.TwoAddresses], _bench.Kinds);
    }

    [Fact]
    public void A_faster_network_that_is_plugged_in_later_is_a_copy_once_the_slower_has_caught_up()
    {
        Repeat(40, seconds: 3, frame => Send(host: 1, frame, level: 255 - frame), delay: 0.11);
        Repeat(40, seconds: 2, frame => Send(host: 2, frame + 40, level: 255 - (frame + 40)), delay: 1);
        Play();
        Assert.Equal(1, SenderCount);
        Assert.Equal(LevelsOfUniverse1.OrderDescending(), LevelsOfUniverse1);
        Assert.Equal(Enumerable.Range(50, 70).Select(frame => 255 - frame), LevelsOfUniverse1[^70..]);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 0)]
    [InlineData(1, 60)]
    [InlineData(2, 60)]
    public void Two_desks_with_the_same_still_look_are_merged_once_one_of_them_moves(int mover, int secondDesksFirstNumber)
    {
        Repeat(40, seconds: 10, frame => Send(host: 1, frame, LevelOf(1, frame)));
        Repeat(40, seconds: 10, frame => Send(host: 2, frame + secondDesksFirstNumber, LevelOf(2, frame)), delay: 0.005);
        Play();
        Assert.Equal(2, SenderCount);
        Assert.Equal([100], LevelsOfUniverse1[^200..].Distinct());

        int LevelOf(int host, int frame) => host == mover && frame >= 160 ? 20 : 100;
    }

    [Fact]
    public void Two_idle_desks_are_not_joined_and_separated_again_at_each_lap_of_their_counters()
    {
        Repeat(44, seconds: 90, frame => Send(host: 1, frame, level: 0));
        Repeat(30, seconds: 90, frame => Send(host: 2, frame, level: 0), delay: 0.001);
        Play();
        Assert.Equal([EventKind.Came, EventKind.TwoAddresses, EventKind.Came, EventKind.Merging], _bench.Kinds);
    }

    [Fact]
    public void Two_desks_that_agree_on_one_universe_and_differ_on_another_are_two_senders_on_both()
    {
        Repeat(40, seconds: 12, frame => SendBoth(host: 1, frame, level: 200));
        Repeat(40, seconds: 12, frame => SendBoth(host: 2, frame, level: 10), delay: 0.005);
        Play();
        Assert.All(_bench.Frames, frame => Assert.Equal(200, frame[1]));
        Assert.All(_bench.Receiver.Snapshot(_bench.Now).Universes, universe => Assert.Equal(2, universe.Senders.Count));
        Assert.Equal(4, _bench.Kinds.Count(kind => kind == EventKind.Came));

        void SendBoth(int host, int frame, int level)
        {
            Send(host, frame, level: frame % 256);
            Send(host, frame, level, universe: 2);
        }
    }

    [Fact]
    public void A_console_whose_copies_once_differed_is_one_sender_again_after_they_have_agreed_for_a_while()
    {
        Repeat(40, seconds: 7, frame => Send(host: 1, frame, level: frame % 256));
        Repeat(40, seconds: 7, frame => Send(host: 2, frame, level: frame == 10 ? 99 : frame % 256), delay: 0.005);
        _timetable.Add((4, () => Assert.Equal(2, SenderCount)));
        Play();
        Assert.Equal(1, SenderCount);
    }

    [Fact]
    public void One_desk_cannot_terminate_the_others_stream()
    {
        Repeat(40, seconds: 2, frame => Send(host: 1, frame, level: 10));
        Repeat(40, seconds: 1, frame => Send(host: 2, frame + 5, level: 200, options: frame >= 37 ? Terminated : 0), delay: 0.005);
        Play();
        Assert.Equal([10, 200, 10], LevelsOfUniverse1.Where((level, index) => index == 0 || level != LevelsOfUniverse1[index - 1]));
        Assert.Equal(Bench.Host(2), _bench.Events.Single(change => change.Kind == EventKind.Ended).Address);
    }

    [Fact]
    public void The_delayed_copy_does_not_revive_a_stream_that_has_been_terminated()
    {
        Repeat(40, seconds: 2, frame => SendOrEnd(host: 1, frame));
        Repeat(40, seconds: 2, frame => SendOrEnd(host: 2, frame), delay: 0.8);
        Play();
        Assert.Equal(Enumerable.Range(0, 77), LevelsOfUniverse1);
        Assert.Equal([EventKind.Came, EventKind.TwoAddresses, EventKind.Ended], _bench.Kinds);

        void SendOrEnd(int host, int frame) => Send(host, frame, level: frame, options: frame >= 77 ? Terminated : 0);
    }

    [Fact]
    public void Each_of_two_desks_is_released_only_by_its_own_sync()
    {
        for (var frame = 1; frame <= 5; frame++)
        {
            _bench.Send(Transport.Sacn, SacnData(1, [(byte)frame, 0], ZeroCid, sequence: frame, sync: SyncAddress), host: 1);
            _bench.Send(Transport.Sacn, SacnData(1, [0, (byte)frame], ZeroCid, sequence: frame, sync: SyncAddress), host: 2);
            _bench.Send(Transport.Sacn, SacnSync(SyncAddress, ZeroCid, frame), host: 2);
            _bench.Wait(0.012);
            Assert.Equal([(byte)Math.Max(1, frame - 1), (byte)frame], _bench.Shown(2));
            _bench.Send(Transport.Sacn, SacnSync(SyncAddress, ZeroCid, frame), host: 1);
            Assert.Equal([(byte)frame, (byte)frame], _bench.Shown(2));
        }
    }

    [Fact]
    public void The_delayed_copy_of_a_sync_packet_releases_nothing()
    {
        Repeat(40, seconds: 2, frame => Send(host: 1, frame, level: frame, sync: SyncAddress));
        Repeat(40, seconds: 2, frame => Send(host: 2, frame, level: frame, sync: SyncAddress), delay: 0.03);
        Repeat(40, seconds: 2, frame => Sync(host: 2, frame), delay: 0.051);
        Repeat(40, seconds: 2, ReleaseFrame, delay: 0.02);
        Play();
        Assert.Equal(Enumerable.Range(0, 80), LevelsOfUniverse1);

        void ReleaseFrame(int frame)
        {
            Assert.Equal(Math.Max(0, frame - 1), _bench.Level);
            Sync(host: 1, frame);
            Assert.Equal(frame, _bench.Level);
        }

        void Sync(int host, int frame) => _bench.Send(Transport.Sacn, SacnSync(SyncAddress, ZeroCid, frame), host);
    }

    [Fact]
    public void An_address_that_has_been_silent_must_prove_again_that_it_sends_copies()
    {
        Repeat(40, seconds: 8, frame => Send(host: 1, frame, level: 200));
        Repeat(40, seconds: 1, frame => Send(host: 2, frame, level: 200), delay: 0.001);
        Repeat(40, seconds: 1, frame => Send(host: 2, frame + 280 + 50, level: 10), delay: 7);
        Play();
        Assert.Equal([200], LevelsOfUniverse1.Distinct());
    }

    private void Send(int host, int frame, int level, int universe = 1, int options = 0, int sync = 0) =>
        _bench.Send(Transport.Sacn, SacnData(universe, [(byte)level], ZeroCid, sequence: frame, options: options, sync: sync), host);

    private void Repeat(int framesPerSecond, int seconds, Action<int> sendFrame, double delay = 0)
    {
        foreach (var frame in Enumerable.Range(0, framesPerSecond * seconds))
        {
            _timetable.Add((delay + ((double)frame / framesPerSecond), () => sendFrame(frame)));
        }
    }

    private void Play()
    {
        var start = _bench.Now;
        foreach (var (seconds, send) in _timetable.OrderBy(entry => entry.Seconds))
        {
            _bench.Wait(seconds - (_bench.Now - start).TotalSeconds);
            send();
        }

        _bench.Wait(0.2);
    }
}
