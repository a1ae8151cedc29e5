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
    private const int DefaultPixels = 170;
    private const double DefaultFps = 40;

    private static readonly Argument<string> Address = new("address") { Description = "The IP address or host name to send to." };
    private static readonly Option<Transport?> Protocol = CreateProtocolOption();
    private static readonly Option<int?> FirstUniverse = CommandLine.Option(
        OutputKeys.FirstUniverse with
        {
            Help = "The first universe.",
            Default = "1",
        }
    );
    private static readonly Option<int?> FirstChannel = CommandLine.Option(
        OutputKeys.DdpChannel with
        {
            Name = "channel",
            Help = "The first DDP channel.",
            Default = "1",
        }
    );
    private static readonly Option<int?> Pixels = CommandLine.Option(
        OutputKeys.Pixels with
        {
            Help = "RGB pixels, 170 to a universe.",
            Default = $"{DefaultPixels}",
        }
    );
    private static readonly Option<SendablePattern?> Pattern = CommandLine.Option(
        new ChoiceKey<SendablePattern>("pattern", "") { Default = "rainbow, or solid with --color" }
    );
    private static readonly Option<Rgbw?> Color = CommandLine.Option(OutputKeys.Color);
    private static readonly Option<double?> Fps = CommandLine.Option(
        new NumberKey("fps", "Frames a second.", 1, 1000) { Default = $"{DefaultFps}" }
    );
    private static readonly Option<double?> Seconds = CommandLine.Option(
        new NumberKey("seconds", "Stop after this long.", 0.001, 1_000_000) { Default = "at Ctrl-C" }
    );
    private static readonly Option<int?> Priority = CommandLine.Option(TopKeys.Priority with { Help = "The sACN priority." });
    private static readonly Option<int?> Port = CommandLine.Option(TopKeys.Port);

    private enum SendablePattern
    {
        Solid = PatternKind.Solid,
        Chase = PatternKind.Chase,
        Rainbow = PatternKind.Rainbow,
    }

    public static Command Create()
    {
        var command = new Command("send", "Send a test pattern as Art-Net, sACN or DDP.")
        {
            Address,
            Protocol,
            FirstUniverse,
            FirstChannel,
            Pixels,
            Pattern,
            Color,
            Fps,
            Seconds,
            Priority,
            Port,
        };
        command.SetAction(Run);
        return command;
    }

    private static Option<Transport?> CreateProtocolOption()
    {
        var key = new TextKey<Transport>("protocol", "Also art-net and e131.", "artnet, sacn or ddp", ParseProtocol) { Default = "artnet" };
        var option = CommandLine.Option(key);
        option.HelpName = "artnet|sacn|ddp";
        return option;
    }

    private static (bool IsValid, Transport Value) ParseProtocol(string text) =>
        text.ToLowerInvariant() switch
        {
            "artnet" or "art-net" => (true, Transport.ArtNet),
            "sacn" or "e131" or "e1.31" => (true, Transport.Sacn),
            "ddp" => (true, Transport.Ddp),
            _ => (false, default),
        };

    private static void Run(ParseResult result)
    {
        var transport = result.GetValue(Protocol) ?? Transport.ArtNet;
        RefuseOptionsOfOtherProtocols(result, transport);
        var destination = new IPEndPoint(Resolve(result.GetValue(Address)!), result.GetValue(Port) ?? UsualPort(transport));
        var firstUniverse = new Universe(result.GetValue(FirstUniverse) ?? 1);
        var firstChannel = result.GetValue(FirstChannel) ?? 1;
        var pixels = result.GetValue(Pixels) ?? DefaultPixels;
        var color = result.GetValue(Color);
        var defaultPattern = color is null ? PatternKind.Rainbow : PatternKind.Solid;
        using var sender = new TestSender(transport, destination, firstUniverse, pixels)
        {
            Pattern = (PatternKind?)result.GetValue(Pattern) ?? defaultPattern,
            DdpOffset = firstChannel - 1,
            Color = color ?? Rgbw.White,
            Priority = (byte?)result.GetValue(Priority) ?? SacnReader.DefaultPriority,
        };
        RefuseUniversesOutOfRange(sender.Universes, transport);

        var lastChannel = firstChannel + (TestSender.ChannelsPerPixel * pixels) - 1;
        var range = transport == Transport.Ddp ? $"channels {Words.Range(firstChannel, lastChannel)}" : Words.Universes(sender.Universes);
        result.Out().WriteLine($"Sending {Words.Kebab(sender.Pattern)} as {Words.Name(transport)} to {destination}, {range}.");
        var frames = Send(sender, result.GetValue(Fps) ?? DefaultFps, result.GetValue(Seconds), destination);
        result.Out().WriteLine($"Sent {Words.Count(frames, "frame")}.");
    }

    private static void RefuseOptionsOfOtherProtocols(ParseResult result, Transport transport)
    {
        var name = Words.Name(transport);
        if (transport != Transport.Sacn && result.GetValue(Priority) is not null)
        {
            throw new CommandException($"{name} has no priority. Add --protocol sacn, or leave --priority out.");
        }

        if (transport == Transport.Ddp && result.GetValue(FirstUniverse) is not null)
        {
            throw new CommandException($"{name} has no universes. Use --channel for where the pixels start.");
        }

        if (transport != Transport.Ddp && result.GetValue(FirstChannel) is not null)
        {
            throw new CommandException($"{name} has no DDP channels. Add --protocol ddp, or use --universe.");
        }
    }

    private static void RefuseUniversesOutOfRange(Universe[] universes, Transport transport)
    {
        if (!universes.All(universe => transport == Transport.Sacn ? universe.IsSacn : universe.IsArtNet))
        {
            throw new CommandException(
                $"{Words.Name(transport)} cannot send {Words.Universes(universes)}: "
                    + $"Art-Net has 0 to {Universe.LastArtNet} and sACN 1 to {Universe.LastSacn}."
            );
        }
    }

    private static int UsualPort(Transport transport) =>
        transport switch
        {
            Transport.ArtNet => ArtNetReader.Port,
            Transport.Sacn => SacnReader.Port,
            Transport.Ddp => DdpPacket.Port,
            _ => throw new ArgumentOutOfRangeException(nameof(transport)),
        };

    /// <returns>The number of frames that were sent.</returns>
    private static long Send(TestSender sender, double fps, double? seconds, IPEndPoint destination)
    {
        using var stop = new StopSignals(seconds is { } limit ? TimeSpan.FromSeconds(limit) : null);
        try
        {
            return TestSender.Run([sender], fps, stop.Token);
        }
        catch (SocketException error)
        {
            throw new CommandException(
                $"Packets cannot be sent to {destination}: {error.Message}. Check the address and this machine's network."
            );
        }
    }

    private static IPAddress Resolve(string host)
    {
        // An IPv4 address must be written in full. The parser would read "192.168.1" as 192.168.0.1, which is somebody else.
        if (IPAddress.TryParse(host, out var address) && (host.Contains(':') || address.ToString() == host))
        {
            return address;
        }

        if (host.Any(char.IsAsciiLetter) && LookUp(host) is [var first, ..])
        {
            return first;
        }

        throw new CommandException(
            $"{Words.Quote(host)} is no IP address or known host name. Give one such as 192.168.1.50, or 127.0.0.1 for this machine."
        );
    }

    private static IPAddress[] LookUp(string hostName)
    {
        try
        {
            return Dns.GetHostAddresses(hostName, AddressFamily.InterNetwork);
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            return [];
        }
    }
}
