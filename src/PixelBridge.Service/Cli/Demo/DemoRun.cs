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
using PixelBridge.Service.Runtime;
using Serilog.Events;

namespace PixelBridge.Service.Cli.Demo;

/// <summary>The real service on loopback, fed real packets, with a throwaway config and token in a temporary folder.</summary>
internal static class DemoRun
{
    public static async Task RunAsync(TimeSpan? length, bool inColor, TextWriter writer)
    {
        var folder = Directory.CreateTempSubdirectory("pixelbridge-demo-");
        try
        {
            var (path, state) = (Path.Join(folder.FullName, "demo.json"), new StateFolder(folder.FullName));
            var (artNet, sacn, web) = (
                FreePort(ArtNetReader.Port, SocketType.Dgram),
                FreePort(SacnReader.Port, SocketType.Dgram),
                FreePort(WebSettings.DefaultPort, SocketType.Stream)
            );
            await File.WriteAllTextAsync(
                path,
                new StringBuilder(Encoding.UTF8.GetString(Product.Resource("demo.json")!))
                    .Replace("\"$ARTNET\"", $"{artNet}")
                    .Replace("\"$SACN\"", $"{sacn}")
                    .Replace("$WEB", $"{web}")
                    .ToString()
            );

            // Whatever is typed into the page's editor, the demo stays on this machine.
            var loader = new PlanLoader(new SystemFiles().ReadBoard())
            {
                Override = config =>
                    config with
                    {
                        Interfaces = new([Link.Loopback]),
                        Web = config.Web with { Address = IPAddress.Loopback },
                    },
            };
            var keeper = ConfigKeeper.Open(path, loader, state, out var errors) ?? throw CommandException.InConfig(path, errors);
            await ServiceHost.RunAsync(
                keeper,
                state,
                inColor ? LogEventLevel.Fatal : LogEventLevel.Warning,
                (service, stopping) =>
                {
                    writer.WriteLine(
                        "PixelBridge demo: real packets on loopback, through the real encoder, into emulated chips. Ctrl-C ends it."
                    );
                    writer.WriteLine("The page's Shows view records and plays. So do the commands, from another terminal:");
                    writer.WriteLine($"  STATE_DIRECTORY={folder.FullName} pixelbridge record take --config {path}");

                    // Last, because the drawing leaves room for only a few lines above it.
                    writer.WriteLine($"Web page: http://127.0.0.1:{web}/#token={AccessToken.Stored(state)}");
                    writer.WriteLine();
                    return ShowAsync(service.Bridge, artNet, sacn, length, inColor, writer, stopping);
                }
            );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task ShowAsync(
        Bridge bridge,
        int artNetPort,
        int sacnPort,
        TimeSpan? length,
        bool inColor,
        TextWriter writer,
        CancellationToken stopping
    )
    {
        using var arch = new TestSender(Transport.Sacn, new IPEndPoint(IPAddress.Loopback, sacnPort), new Universe(1), 72);
        using var wall = new TestSender(Transport.Sacn, new IPEndPoint(IPAddress.Loopback, sacnPort), new Universe(2), 192);
        using var truss = new TestSender(Transport.ArtNet, new IPEndPoint(IPAddress.Loopback, artNetPort), new Universe(4), 48)
        {
            Pattern = PatternKind.Chase,
            Color = new Rgbw(255, 140, 20),
        };
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        stop.CancelAfter(length ?? Timeout.InfiniteTimeSpan);
        var sending = Task.Factory.StartNew(
            () => TestSender.Run([arch, wall, truss], 40, stop.Token),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        using (var view = new TerminalView(writer, inColor))
        {
            while (await Task.WhenAny(sending, Task.Delay(view.Interval, CancellationToken.None)) != sending)
            {
                view.Draw(bridge.Outputs, bridge.Clock.Now);
            }
        }

        await sending;
        var (frames, refused) = (
            bridge.Outputs.Sum(output => output.Engine.Counters.FramesIn),
            bridge.Outputs.Sum(output => output.Engine.Counters.Faults)
        );
        writer.WriteLine($"The outputs took {Words.Count(frames, "frame")}, and the emulated chips refused {refused}.");
        if (frames == 0 && !stopping.IsCancellationRequested)
        {
            throw new CommandException(
                "No packet arrived. Check that the loopback interface is up, and that no firewall blocks UDP on it."
            );
        }
    }

    /// <summary>The usual port if it is free, so that 'pixelbridge send 127.0.0.1' reaches the demo; else any.</summary>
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
}
