using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sources;
using PixelBridge.Service.Platform.Logging;
using PixelBridge.Service.Runtime.Receiving;
using Serilog.Events;
using Serilog.Parsing;

namespace PixelBridge.Service.Tests;

public class LogTests
{
    private static readonly Config.BridgePlan Plan = PlanOf(ConfigOf("", "'pixels': 1"));

    [Fact]
    public void A_value_cannot_start_a_line_or_forge_a_priority()
    {
        using var line = new StringWriter();
        new LineFormatter(journal: true).Format(
            new LogEvent(
                default,
                LogEventLevel.Warning,
                null,
                new MessageTemplateParser().Parse("From {Name}."),
                [new("Name", new ScalarValue("x\n<0>{Name}\e[2J"))]
            ),
            line
        );
        Assert.Equal("<4>From x\\u000A<0>{Name}\\u001B[2J.\n", line.ToString());
    }

    [Fact]
    public void One_change_on_many_universes_is_one_line()
    {
        using var box = new Box();
        var queue = new EventQueue();
        foreach (var universe in Enumerable.Range(1, 512).Append(600))
        {
            queue.Add(
                new ReceiverEvent(EventKind.Came, new(universe), Transport.Sacn, HostAddress.FromV4(0x7F000001))
                {
                    Name = SourceName.From("Desk"u8),
                    Priority = 100,
                }
            );
        }

        new SenderLog(queue, box).Flush(Plan, default);
        Assert.Equal("sACN sender \"Desk\" at 127.0.0.1 is sending universes 1-512, 600 at priority 100.", box.Log);
    }

    [Fact]
    public void An_ignored_readdressing_says_what_to_do_instead()
    {
        using var box = new Box();
        var queue = new EventQueue();
        var sender = HostAddress.FromV4(0x7F000001);
        queue.Add(new ReceiverEvent(EventKind.ReaddressingIgnored, new(1), Transport.ArtNet, sender) { RequestedUniverse = new(5) });
        new SenderLog(queue, box).Flush(Plan, default);
        Assert.Contains("127.0.0.1 tried to change universe 1 to universe 5 by ArtAddress", box.Log);
        Assert.Contains("Change \"universe\" on the page or in the config file instead.", box.Log);
    }

    [Fact]
    public void Every_kind_of_event_but_a_named_sync_address_has_a_line()
    {
        using var box = new Box();
        var queue = new EventQueue();
        var kinds = Enum.GetValues<EventKind>();
        Array.ForEach(kinds, kind => queue.Add(new ReceiverEvent(kind, new(1), Transport.Sacn, HostAddress.FromV4(0x7F000001))));
        new SenderLog(queue, box).Flush(Plan, default);
        Assert.Equal(kinds.Length - 1, box.Log.Split('\n').Length);
    }

    [Fact]
    public void A_flood_of_senders_is_summed_up()
    {
        using var box = new Box();
        var queue = new EventQueue();
        var log = new SenderLog(queue, box);
        for (var host = 0u; host < 5000; host++)
        {
            queue.Add(new ReceiverEvent(EventKind.Came, new(1), Transport.ArtNet, HostAddress.FromV4(host)));
        }

        log.Flush(Plan, default);
        log.Flush(Plan, TimeSpan.FromSeconds(2));
        Assert.Equal(61, box.Log.Split('\n').Length);
        Assert.Contains("4940 changes were left out", box.Log);
    }
}
