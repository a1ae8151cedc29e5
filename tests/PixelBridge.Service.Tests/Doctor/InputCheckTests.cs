using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Framing;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Receiving;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Diagnostics.Health;

namespace PixelBridge.Service.Tests;

public sealed class InputCheckTests
{
    private static readonly TimeSpan Now = TimeSpan.FromSeconds(100);

    [Theory]
    [InlineData(new[] { 0, 1, 2, 3, 10, 11 }, "count one lower", "one lower")]
    [InlineData(new[] { 2, 3, 4, 5, 12, 13 }, "count one higher", "one higher")]
    [InlineData(new[] { 0, 1, 2, 3, 11, 12 }, "Have the console send", null)]
    [InlineData(new[] { 0, 1, 3, 4, 11, 12 }, "Have the console send", null)]
    [InlineData(new[] { 0, 2, 3, 5 }, "Have the console send", null)]
    public void A_console_is_said_to_count_differently_only_when_that_fits_the_whole_patch(int[] sent, string cure, string? shift)
    {
        var findings = Check(
            ["'pixels': 340, 'universe': 1", "'pixels': 340, 'universe': 3", "'pixels': 340, 'universe': 11"],
            receiver => Array.ForEach(sent, universe => receiver.Receive(Transport.ArtNet, ArtDmx(universe, [1, 1]), Host(1), Now))
        );
        var ofOutputs = findings.Where(finding => finding.Outputs.Count > 0).ToArray();
        Assert.NotEmpty(ofOutputs);
        Assert.All(ofOutputs, finding => Assert.Contains(cure, finding.Cure));
        Assert.Equal(
            shift is null ? [] : [$"Pixels are dark or shifted, because 127.0.0.1 seems to count universes {shift} than the config."],
            findings.Except(ofOutputs).Select(finding => finding.Message)
        );
    }

    [Fact]
    public void Two_ddp_senders_on_the_same_channels_are_named_once_for_all_the_outputs_that_they_share()
    {
        var findings = Check(
            ["'name': 'a', 'pixels': 1, 'ddpChannel': 1", "'name': 'b', 'pixels': 1, 'ddpChannel': 4", "'pixels': 1, 'ddpChannel': 7"],
            receiver =>
            {
                for (var frame = 0; frame < 3; frame++)
                {
                    receiver.Receive(Transport.Ddp, DdpData(0, Fill(0, 6)), Host(2), Now);
                    receiver.Receive(Transport.Ddp, DdpData(0, Fill(200, 9)), Host(1), Now);
                }
            }
        );
        var finding = Assert.Single(findings);
        Assert.Equal("The pixels may flicker, because 127.0.0.1 and 127.0.0.2 send DDP to the same channels.", finding.Message);
        Assert.Equal(["a", "b"], finding.Outputs);
    }

    [Fact]
    public void Two_ddp_senders_that_each_fill_half_an_output_give_no_finding()
    {
        var findings = Check(
            ["'pixels': 2, 'ddpChannel': 1"],
            receiver =>
            {
                for (var frame = 0; frame < 3; frame++)
                {
                    receiver.Receive(Transport.Ddp, DdpData(0, Fill(1, 3)), Host(1), Now);
                    receiver.Receive(Transport.Ddp, DdpData(3, Fill(2, 3)), Host(2), Now);
                }
            }
        );
        Assert.Empty(findings);
    }

    private static Origin Host(uint number) => new(HostAddress.FromV4(0x7F000000 + number));

    private static IReadOnlyList<Finding> Check(string[] outputs, Action<Receiver> send)
    {
        var plan = PlanOf(ConfigOf("", outputs));
        var receiver = new Receiver(new IdleSink());
        receiver.Configure(plan.Config.Rules, [new FeedGroupPlan("all", [.. plan.Universes], [.. plan.DdpRanges])], Now);
        send(receiver);
        var checkedOutputs = plan.Outputs.Select(output => new CheckedOutput(output.Settings.Name, output.Map, LacksConsole: false));
        var snapshot = receiver.Snapshot(Now);
        return InputCheck.Of(snapshot, [.. checkedOutputs], plan.Config, links: [], strays: []);
    }

    private sealed class IdleSink : IReceiverSink
    {
        public void Deliver(in Frame frame, TimeSpan now) { }

        public void Heard(Feed feed) { }

        public void Locate(Feed feed, TimeSpan until) { }

        public void Report(in ReceiverEvent change) { }

        public void Polled(ArtPoll poll, in Origin origin, TimeSpan now) { }

        public void Queried(byte ddpId, in Origin origin) { }
    }
}
