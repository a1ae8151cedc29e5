using PixelBridge.Protocol.Packets;

namespace PixelBridge.Service.Tests;

/// <summary>Three strings on the pins have a universe each, and the console takes 16 ms over a frame. The clock is fake.</summary>
public sealed class LostTogetherTests : IDisposable
{
    private const int Look = 200;

    private static readonly string[] Strings =
    [
        .. Enumerable
            .Range(1, 3)
            .Select(number =>
                $"'device': 'gpio{number + 3}', 'universe': {number}, 'pixels': 1, 'onLoss': {{ 'action': 'black', 'afterSeconds': 1 }}"
            ),
    ];

    private readonly Theatre _theatre = new(Strings);

    public void Dispose() => _theatre.Dispose();

    [Fact]
    public void They_reach_their_loss_action_in_one_transfer()
    {
        Send(priority: 100);
        AssertAllChangeTo(0, atMs: 1100);
    }

    [Fact]
    public void They_reach_the_idle_show_in_one_transfer()
    {
        _theatre.Store("idle.fseq", new FseqFile([.. Enumerable.Repeat(Fill(7, 9), 100)]));
        _theatre.Idle("idle.fseq");
        Send(priority: 100);
        _theatre.Chooser.Advance(_theatre.Now);
        AssertAllChangeTo(7, atMs: 1100);
    }

    [Fact]
    public void They_go_together_when_the_last_to_be_heard_was_an_outranked_backup()
    {
        Send(priority: 100);
        Send(priority: 50);
        AssertAllChangeTo(0, atMs: 1225);
    }

    [Fact]
    public void They_go_together_after_an_edit_in_the_silence()
    {
        Send(priority: 100);
        _theatre.Patch(Strings);
        AssertAllChangeTo(0, atMs: 1100);
    }

    [Fact]
    public void A_string_that_is_still_sent_to_stays()
    {
        Send(priority: 100);
        _theatre.Run(500);
        Packet(priority: 100, universe: 2, sequence: 6);
        Pass(200);
        Pass(500);
        Assert.Equal([0, Look, 0], Levels());
    }

    [Fact]
    public void Those_that_never_get_data_wait_from_one_moment()
    {
        var chooser = Paper.Chooser();
        var plan = PlanOf(ConfigOf("", Strings));
        var outputs = chooser.Prepare(plan, Paper.Engines(plan), TimeSpan.FromSeconds(3));
        Assert.Single(outputs.DistinctBy(output => output.Chooser.Console.LastHeard));
    }

    /// <summary>Five frames, 25 ms apart.</summary>
    private void Send(int priority)
    {
        for (var frame = 1; frame <= 5; frame++)
        {
            for (var universe = 1; universe <= 3; universe++)
            {
                Packet(priority, universe, frame);
                Pass(universe < 3 ? 8 : 9);
            }
        }
    }

    private void Packet(int priority, int universe, int sequence) =>
        _theatre.Relay.Receiver.Receive(
            Transport.Sacn,
            SacnData(universe, Fill(Look, 3), cid: priority, priority, sequence),
            new Origin(HostAddress.FromV4(0x7F000000u + (uint)priority)),
            _theatre.Now
        );

    private void Pass(double milliseconds)
    {
        _theatre.Run(milliseconds);
        _theatre.Relay.Receiver.Advance(_theatre.Now);
    }

    private void AssertAllChangeTo(int level, double atMs)
    {
        Pass(atMs - 1 - _theatre.Now.TotalMilliseconds);
        Assert.Equal([Look, Look, Look], Levels());
        Pass(1);
        Assert.Equal([level, level, level], Levels());
    }

    private int[] Levels() => [.. _theatre.Devices[0].Outputs.Select(output => (int)output.Pixels[0])];
}
