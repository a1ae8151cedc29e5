using System.Net;
using System.Net.Sockets;
using System.Text;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Colors;
using PixelBridge.Output.Rendering;
using PixelBridge.Protocol.ArtNet;
using PixelBridge.Protocol.Packets;
using PixelBridge.Protocol.Sacn;
using PixelBridge.Service.Cli.Hosting;
using PixelBridge.Service.Config;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Remote.Web;
using PixelBridge.Service.Runtime.Snapshots;
using Serilog.Events;

namespace PixelBridge.Service.Cli.Demo;

/// <summary>Runs the real service on loopback, and sends it real packets. Its config and its token live in a temporary folder.</summary>
internal static class DemoRun
{
    private const int FramesPerSecond = 40;

    public static async Task RunAsync(TimeSpan? length, bool inColor, TextWriter writer)
    {
        var folder = Directory.CreateTempSubdirectory("pixelbridge-demo-");
        try
        {
            await RunInAsync(folder.FullName, length, inColor, writer);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task RunInAsync(string folder, TimeSpan? length, bool inColor, TextWriter writer)
    {
        var path = Path.Join(folder, "demo.json");
        var state = new StateFolder(folder);
        var ports = new DemoPorts(
            ArtNet: FreePort(ArtNetReader.Port, SocketType.Dgram),
            Sacn: FreePort(SacnReader.Port, SocketType.Dgram),
            Web: FreePort(WebSettings.DefaultPort, SocketType.Stream)
        );
        await File.WriteAllTextAsync(path, ConfigText(ports));
        var loader = new PlanLoader(new SystemFiles().ReadBoard()) { Override = KeepOnLoopback };
        var keeper = ConfigKeeper.Open(path, loader, state, out var errors) ?? throw CommandException.InConfig(path, errors);

        // Log lines would break up the drawing, which is redrawn in place.
        var logLevel = inColor ? LogEventLevel.Fatal : LogEventLevel.Warning;
        await ServiceHost.RunAsync(
            keeper,
            state,
            logLevel,
            (bridge, stopping) =>
            {
                WriteIntroduction(path, state, ports, writer);
                return ShowAsync(bridge, ports, length, inColor, writer, stopping);
            }
        );
    }

    private static string ConfigText(DemoPorts ports) =>
        new StringBuilder(Encoding.UTF8.GetString(Product.Resource("demo.json")!))
            .Replace("\"$ARTNET\"", $"{ports.ArtNet}")
            .Replace("\"$SACN\"", $"{ports.Sacn}")
            .Replace("$WEB", $"{ports.Web}")
            .ToString();

    /// <summary>Whatever is typed into the page's editor, the demo listens only on this machine.</summary>
    private static BridgeConfig KeepOnLoopback(BridgeConfig config) =>
        config with
        {
            Interfaces = new([Link.Loopback]),
            Web = config.Web with { Address = IPAddress.Loopback },
        };

    private static void WriteIntroduction(string configPath, StateFolder state, DemoPorts ports, TextWriter writer)
    {
        writer.WriteLine("PixelBridge demo: real packets on loopback, through the real encoder, into emulated chips. Ctrl-C ends it.");
        writer.WriteLine("The page's Shows view records and plays. So do the commands, from another terminal:");
        writer.WriteLine($"  STATE_DIRECTORY={state.Path} pixelbridge record take --config {configPath}");

        // The link comes last, because the drawing leaves room for only a few lines above it.
        writer.WriteLine($"Web page: http://127.0.0.1:{ports.Web}/#token={AccessToken.Stored(state)}");
        writer.WriteLine();
    }

    private static async Task ShowAsync(
        IBridgeReader bridge,
        DemoPorts ports,
        TimeSpan? length,
        bool inColor,
        TextWriter writer,
        CancellationToken stopping
    )
    {
        // These three senders match the outputs in demo.json.
        using var arch = new TestSender(Transport.Sacn, new IPEndPoint(IPAddress.Loopback, ports.Sacn), new Universe(1), 72);
        using var wall = new TestSender(Transport.Sacn, new IPEndPoint(IPAddress.Loopback, ports.Sacn), new Universe(2), 192);
        using var truss = new TestSender(Transport.ArtNet, new IPEndPoint(IPAddress.Loopback, ports.ArtNet), new Universe(4), 48)
        {
            Pattern = PatternKind.Chase,
            Color = new Rgbw(255, 140, 20),
        };
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        stop.CancelAfter(length ?? Timeout.InfiniteTimeSpan);
        var sending = Task.Factory.StartNew(
            () => TestSender.Run([arch, wall, truss], FramesPerSecond, stop.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        using (var view = new TerminalView(writer, inColor))
        {
            while (await Task.WhenAny(sending, Task.Delay(view.Interval, CancellationToken.None)) != sending)
            {
                view.Draw(bridge.Snapshot().Outputs);
            }
        }

        await sending;
        var outputs = bridge.Snapshot().Outputs;
        var frames = outputs.Sum(output => output.Totals.FramesIn);
        var refused = outputs.Sum(output => output.Totals.Faults);
        writer.WriteLine($"The outputs took {Words.Count(frames, "frame")}, and the emulated chips refused {refused}.");
        if (frames == 0 && !stopping.IsCancellationRequested)
        {
            throw new CommandException(
                "No packet arrived. Check that the loopback interface is up, and that no firewall blocks UDP on it."
            );
        }
    }

    /// <summary>Gives the usual port if it is free, so that 'pixelbridge send 127.0.0.1' reaches the demo, and otherwise any.</summary>
    private static int FreePort(int usual, SocketType type)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, type, ProtocolType.Unspecified);
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, usual));
        }
        catch (SocketException)
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        }

        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }

    private sealed record DemoPorts(int ArtNet, int Sacn, int Web);
}
