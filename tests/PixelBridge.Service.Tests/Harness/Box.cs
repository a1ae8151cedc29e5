using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Emulation;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Service.Cli.Hosting;
using PixelBridge.Service.Config.Reloading;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Remote.Web;
using PixelBridge.Service.Runtime;
using PixelBridge.Service.Runtime.Supervision;

namespace PixelBridge.Service.Tests;

/// <summary>
/// The whole service in this process, on free loopback ports. Its SPI devices are emulated chips that write down each frame.
/// </summary>
internal sealed class Box : ILogger, IDisposable
{
    private readonly ConcurrentQueue<string> _log = [];
    private readonly Socket _desk = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private ServiceProvider? _services;
    private ServiceParts? _parts;
    private byte _sequence;

    public TempFolder Folder { get; } = new();

    public int ArtNetPort { get; } = FreePort(SocketType.Dgram);

    public int SacnPort { get; } = FreePort(SocketType.Dgram);

    public int DdpPort { get; } = FreePort(SocketType.Dgram);

    public int WebPort { get; set; } = FreePort(SocketType.Stream);

    public string WebKeys { get; set; } = "";

    public string Path { get; set; } = "";

    public StateFolder State => new(Folder["state"]);

    public string Token => AccessToken.Stored(State)!;

    public string Url => $"http://127.0.0.1:{WebPort}/";

    public ServiceParts Parts => _parts!;

    public Bridge Bridge => Parts.Bridge;

    public WebServer Web => Parts.Web;

    public ConfigKeeper Keeper { get; private set; } = null!;

    public string Log => string.Join('\n', _log);

    /// <summary>Called for each frame that reaches a bus, before the chips latch it.</summary>
    public Action<int> OnBus { get; set; } = _ => { };

    public ConcurrentDictionary<int, ConcurrentQueue<byte[]>> Buses { get; } = [];

    /// <summary>Set it to give the box a device for its pins, which keeps its transfers here.</summary>
    public ConcurrentQueue<byte[]>? PinTransfers { get; set; }

    public static int FreePort(SocketType type) => Ports.Next(type);

    public static HttpClient Client(string? token) =>
        new(new SocketsHttpHandler { UseProxy = false })
        {
            DefaultRequestHeaders = { Authorization = token is null ? null : new("Bearer", token) },
        };

    public string Config(params string[] outputs) =>
        ConfigOf(
            $"'name': 'Stage left', 'interfaces': ['lo'],\n'artnet': {{ 'port': {ArtNetPort} }}, 'sacn': {{ 'port': "
                + $"{SacnPort} }}, 'ddp': {{ 'port': {DdpPort} }},\n'web': {{ 'listen': '127.0.0.1:{WebPort}', {WebKeys} }}",
            outputs
        );

    public Box Start(params string[] outputs) => StartWith(Config(outputs));

    public Box StartWith(string config, Heartbeat? heartbeat = null)
    {
        Path = Path.Length > 0 ? Path : Folder["config.json"];
        File.WriteAllText(Path, config);
        Keeper = ConfigKeeper.Open(Path, Pi4, State, out var errors) ?? throw new InvalidOperationException(string.Join('\n', errors));
        var setup = new ServiceSetup(Keeper, State, new SystemFiles(Folder["root"]), this)
        {
            Heartbeat = heartbeat,
            Open = plan =>
                plan is SpiPlan { IsVirtual: false } bus ? new Bus(this, bus)
                : plan is PinsPlan && PinTransfers is { } transfers ? new Pins(transfers)
                : new PixelPorts(new SystemFiles(Folder["root"]), Pi4.Board).Open(plan),
        };
        var services = new ServiceCollection();
        ServiceParts.AddTo(services, _ => setup);
        _services = services.BuildServiceProvider();
        _parts = _services.GetRequiredService<ServiceParts>();
        foreach (var service in _services.GetServices<IHostedService>())
        {
            service.StartAsync(default).GetAwaiter().GetResult();
        }

        return this;
    }

    /// <summary>Stops the service, and returns once it could be started again on the same ports.</summary>
    public void Stop()
    {
        StopServices();
        Ports.WaitUntilFree(WebPort, ArtNetPort, SacnPort, DdpPort);
    }

    public void Send(byte[] packet, int port) => _desk.SendTo(packet, new IPEndPoint(IPAddress.Loopback, port));

    public void ArtNet(int universe, byte[] levels) => Send(ArtDmx(universe, levels), ArtNetPort);

    public void Sacn(int universe, byte[] levels, string name = "Desk", int cid = 1, int priority = 100) =>
        Send(SacnData(universe, levels, cid, priority, ++_sequence, name: name), SacnPort);

    public void Shows(byte[] expected, Action? send = null, int output = 0) =>
        Eventually(
            () => output < Bridge.Outputs.Length && Showing(output).SequenceEqual(expected),
            () => $"Output {output} shows {Convert.ToHexString(Showing(output))}, not {Convert.ToHexString(expected)}.\n{Log}",
            send
        );

    public void Logs(string text, Action? meanwhile = null) =>
        Eventually(() => Log.Contains(text), () => $"The log lacks \"{text}\":\n{Log}", meanwhile);

    public async Task<(int Status, string Body, HttpResponseMessage Response)> CallAsync(
        string method,
        string route,
        string? body = null,
        string? token = null,
        params (string, string)[] headers
    )
    {
        using var client = Client(token);
        using var request = new HttpRequestMessage(new(method), Url + route) { Content = body is null ? null : new StringContent(body) };
        foreach (var (name, value) in headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        var response = await client.SendAsync(request);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync(), response);
    }

    public void Dispose()
    {
        StopServices();
        _desk.Dispose();
        Folder.Dispose();
    }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        _log.Enqueue(formatter(state, exception));
        if (_log.Count > 200)
        {
            _log.TryDequeue(out _);
        }
    }

    private void StopServices()
    {
        foreach (var service in _services?.GetServices<IHostedService>().Reverse() ?? [])
        {
            service.StopAsync(default).GetAwaiter().GetResult();
        }

        _services?.Dispose();
        _services = null;
    }

    private byte[] Showing(int output) =>
        Bridge.Outputs[output] is var live && live.Plan.Settings.Device is SpiAddress device
            ? Buses.GetValueOrDefault(device.Bus)?.LastOrDefault() ?? []
            : live.Driver.Emulated?.Latched.ToArray() ?? [];

    private sealed class Pins(ConcurrentQueue<byte[]> transfers) : IPixelPort
    {
        public void Write(ReadOnlySpan<byte> frame) => transfers.Enqueue(frame.ToArray());

        public void Dispose() { }
    }

    private sealed class Bus(Box box, SpiPlan plan) : IPixelPort
    {
        private readonly EmulatedChain _chain = EmulatedChain.For(plan.Format);

        public void Write(ReadOnlySpan<byte> frame)
        {
            var number = plan.Address.Bus;
            box.OnBus(number);
            new VirtualPort(_chain).Write(frame);
            box.Buses.GetOrAdd(number, _ => []).Enqueue(_chain.Latched.ToArray());
        }

        public void Dispose() { }
    }
}
