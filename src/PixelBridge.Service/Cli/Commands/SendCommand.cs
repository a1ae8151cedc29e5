using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Ddp;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sacn;
using PixelBridge.Service.Cli.Demo;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Cli.Commands;

internal static class SendCommand
{
    private static readonly TextKey<Transport> Protocol = new(
        "protocol",
        "Also art-net and e131. Default: artnet.",
        "artnet, sacn or ddp",
        text =>
            text.ToLowerInvariant() switch
            {
                "artnet" or "art-net" => (true, Transport.ArtNet),
                "sacn" or "e131" or "e1.31" => (true, Transport.Sacn),
                "ddp" => (true, Transport.Ddp),
                _ => default,
            }
    );

    private enum Pattern
    {
        Solid = PatternKind.Solid,
        Chase = PatternKind.Chase,
        Rainbow = PatternKind.Rainbow,
    }

    public static Command Create()
    {
        var address = new Argument<string>("address") { Description = "The IP address or host name to send to." };
        var protocol = CommandLine.Option(Protocol);
        protocol.HelpName = "artnet|sacn|ddp";
        var universe = CommandLine.Option(OutputKeys.FirstUniverse with { Help = "The first universe. Default: 1." });
        var channel = CommandLine.Option(OutputKeys.DdpChannel with { Name = "channel", Help = "The first DDP channel. Default: 1." });
        var pixels = CommandLine.Option(OutputKeys.Pixels with { Help = "RGB pixels, 170 to a universe. Default: 170." });
        var pattern = CommandLine.Option(new ChoiceKey<Pattern>("pattern", "Default: rainbow, or solid with --color."));
        var color = CommandLine.Option(OutputKeys.Color);
        var fps = CommandLine.Option(new NumberKey("fps", "Frames a second. Default: 40.", 1, 1000));
        var seconds = CommandLine.Option(new NumberKey("seconds", "Stop after this long. Default: at Ctrl-C.", 0.001, 1_000_000));
        var priority = CommandLine.Option(TopKeys.Priority with { Help = "The sACN priority. Default: 100." });
        var port = CommandLine.Option(TopKeys.Port);
        var command = new Command("send", "Send a test pattern as Art-Net, sACN or DDP.")
        {
            address,
            protocol,
            universe,
            channel,
            pixels,
            pattern,
            color,
            fps,
            seconds,
            priority,
            port,
        };
        command.SetAction(result =>
        {
            var transport = result.GetValue(protocol) ?? Transport.ArtNet;
            var isDdp = transport == Transport.Ddp;
            var misfit =
                transport != Transport.Sacn && result.GetValue(priority) is not null
                    ? "priority. Add --protocol sacn, or leave --priority out"
                : isDdp && result.GetValue(universe) is not null ? "universes. Use --channel for where the pixels start"
                : !isDdp && result.GetValue(channel) is not null ? "DDP channels. Add --protocol ddp, or use --universe"
                : null;
            if (misfit is not null)
            {
                throw new CommandException($"{Words.Name(transport)} has no {misfit}.");
            }

            var (firstChannel, count) = (result.GetValue(channel) ?? 1, result.GetValue(pixels) ?? 170);
            var to = new IPEndPoint(
                Resolve(result.GetValue(address)!),
                result.GetValue(port)
                    ?? transport switch
                    {
                        Transport.Sacn => SacnReader.Port,
                        Transport.Ddp => DdpPacket.Port,
                        _ => ArtNetReader.Port,
                    }
            );
            using var sender = new TestSender(transport, to, new Universe(result.GetValue(universe) ?? 1), count)
            {
                Pattern =
                    (PatternKind?)result.GetValue(pattern) ?? (result.GetValue(color) is null ? PatternKind.Rainbow : PatternKind.Solid),
                DdpOffset = firstChannel - 1,
                Color = result.GetValue(color) ?? Rgbw.White,
                Priority = (byte?)result.GetValue(priority) ?? SacnReader.DefaultPriority,
            };
            if (!sender.Universes.All(each => transport == Transport.Sacn ? each.IsSacn : each.IsArtNet))
            {
                throw new CommandException(
                    $"{Words.Name(transport)} cannot send {Words.Universes(sender.Universes)}: "
                        + $"Art-Net has 0 to {Universe.LastArtNet} and sACN 1 to {Universe.LastSacn}."
                );
            }

            var where = isDdp ? $"channels {Words.Range(firstChannel, firstChannel + (3 * count) - 1)}" : Words.Universes(sender.Universes);
            result.Out().WriteLine($"Sending {Words.Kebab(sender.Pattern)} as {Words.Name(transport)} to {to}, {where}.");
            result.Out().WriteLine($"Sent {Words.Count(Send(sender, result.GetValue(fps) ?? 40, result.GetValue(seconds), to), "frame")}.");
        });
        return command;
    }

    private static long Send(TestSender sender, double fps, double? seconds, IPEndPoint to)
    {
        using var stop = new StopSignals(seconds is { } limit ? TimeSpan.FromSeconds(limit) : null);
        try
        {
            return TestSender.Run([sender], fps, stop.Token);
        }
        catch (SocketException error)
        {
            throw new CommandException($"Packets cannot be sent to {to}: {error.Message}. Check the address and this machine's network.");
        }
    }

    private static IPAddress Resolve(string host)
    {
        // IPAddress would read "192.168.1" as 192.168.0.1, which is somebody else.
        if (IPAddress.TryParse(host, out var address) && (host.Contains(':') || address.ToString() == host))
        {
            return address;
        }

        try
        {
            if (host.Any(char.IsAsciiLetter) && Dns.GetHostAddresses(host, AddressFamily.InterNetwork) is [var first, ..])
            {
                return first;
            }
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            // Reported below, like any other name that leads nowhere.
        }

        throw new CommandException(
            $"{Words.Quote(host)} is no IP address or known host name. Give one such as 192.168.1.50, or 127.0.0.1 for this machine."
        );
    }
}
