using System.Globalization;
using System.Net;
using System.Net.Sockets;
using PixelBridge.Output.Boards;
using PixelBridge.Protocol.MultiSync;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Network;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Receiving;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Finds out from /proc who has the ports. It binds none, so it cannot take one from a service that is just starting.</summary>
/// <param name="services">The folders in /proc of the processes that count as the service.</param>
internal sealed class PortCheck(SystemFiles files, string[] services)
{
    private const string Topic = NetworkFindings.PortTopic;

    public PortCheck(SystemFiles files)
        : this(files, FindServices(files)) { }

    /// <summary>Set by <see cref="Of"/>: the service has one of the ports, so it is using the buses too.</summary>
    public bool ServiceIsRunning { get; private set; }

    /// <summary>To the service, a second pixelbridge is another program.</summary>
    public static PortCheck InsideService(SystemFiles files) => new(files, ["/proc/self"]);

    /// <param name="links">Null when they are not known.</param>
    public List<Finding> Of(BridgePlan plan, Link[]? links = null)
    {
        var findings = ListenerSpec
            .For(plan)
            .Where(spec => !spec.Ipv6)
            .OrderBy(spec => (spec.Ipv6, spec.Transport))
            .Select(spec =>
                Examine(
                    ProtocolType.Udp,
                    new(spec.LoopbackOnly ? IPAddress.Loopback : IPAddress.Any, spec.Port),
                    Words.Name(spec.Transport),
                    error => NetworkFindings.Udp(spec, error, plan)
                )
            )
            .ToList();
        if (plan.Config.Shows.MultiSync)
        {
            findings.Add(
                Examine(ProtocolType.Udp, new(IPAddress.Any, MultiSyncPacket.Port), "MultiSync", _ => NetworkFindings.MultiSyncTaken)
            );
        }

        if (plan.Config is { Web.Enabled: true, WebEndPoint: var web })
        {
            findings.Add(
                links is null || IsOwn(web.Address, links)
                    ? Examine(ProtocolType.Tcp, web, "the web page", error => NetworkFindings.Web(web, error))
                    : NetworkFindings.Web(web, SocketError.AddressNotAvailable)
            );
        }

        return findings;
    }

    /// <summary>Whether a socket that is bound to one address takes what is sent to the other.</summary>
    public static bool Covers(IPAddress bound, IPAddress address) =>
        bound.Equals(IPAddress.IPv6Any)
        || bound.Equals(address)
        || (bound.Equals(IPAddress.Any) && address.AddressFamily == bound.AddressFamily);

    private static bool IsOwn(IPAddress address, Link[] links) =>
        address.Equals(IPAddress.Any)
        || address.Equals(IPAddress.IPv6Any)
        || IPAddress.IsLoopback(address)
        || links.Any(link => link.AllAddresses.Contains(HostAddress.FromBytes(address.GetAddressBytes())));

    private static string[] FindServices(SystemFiles files) =>
        Directory.Exists(files.PathOf("/proc"))
            ?
            [
                .. Directory
                    .EnumerateDirectories(files.PathOf("/proc"))
                    .Select(folder => $"/proc/{Path.GetFileName(folder)}")
                    .Where(process => IsService(files.Read($"{process}/cmdline"))),
            ]
            : [];

    private static bool IsService(string? commandLine) =>
        commandLine?.Split('\0') is { } words
        && words.Take(2).Any(word => Path.GetFileNameWithoutExtension(word) == "pixelbridge")
        && words.Contains("run");

    /// <summary>Whether a socket's address, which the kernel lists as words in hexadecimal, keeps another from being bound.</summary>
    private static bool Overlaps(string listed, IPAddress wanted)
    {
        var held = new IPAddress([
            .. listed
                .Chunk(8)
                .SelectMany(word => BitConverter.GetBytes(uint.Parse(word, NumberStyles.HexNumber, CultureInfo.InvariantCulture))),
        ]);
        held = held.IsIPv4MappedToIPv6 ? held.MapToIPv4() : held;
        return Covers(held, wanted) || Covers(wanted, held);
    }

    private Finding Examine(ProtocolType protocol, IPEndPoint wanted, string use, Func<SocketError, Finding> failure)
    {
        const string Listening = "0A";
        var port = wanted.Port;
        var (table, name) = (
            $"/proc/net/{protocol.ToString().ToLowerInvariant()}",
            $"{protocol.ToString().ToUpperInvariant()} port {port}"
        );
        if (files.Read(table) is not { } rows)
        {
            return new Finding(Severity.Unknown, Topic, $"It is not known whether {name} is free for {use}.");
        }

        // The columns are: number, local address, remote address, state, three of queues and timers, user, timeout, inode.
        var sockets = (rows + files.Read(table + "6"))
            .Split('\n')
            .Select(row => row.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(row =>
                row.Length > 9
                && row[1].EndsWith($":{port:X4}", StringComparison.Ordinal)
                && (protocol == ProtocolType.Udp || row[3] == Listening)
                && Overlaps(row[1].Split(':')[0], wanted.Address)
            )
            .ToArray();
        if (sockets.Length == 0)
        {
            return MayBind(port) ? new Finding(Severity.Ok, Topic, $"{name} is free for {use}.") : failure(SocketError.AccessDenied);
        }

        if (!sockets.Any(row => services.Any(process => Owns(process, user: row[7], inode: row[9]))))
        {
            return failure(SocketError.AddressAlreadyInUse);
        }

        ServiceIsRunning = true;
        return new Finding(Severity.Ok, Topic, $"The running service has {name} for {use}.");
    }

    /// <summary>A low port takes CAP_NET_BIND_SERVICE, which the installed service's unit does not grant.</summary>
    private bool MayBind(int port)
    {
        const int BindService = 1 << 10;
        var capabilities = files
            .Read("/proc/self/status")
            ?.Split('\n')
            .FirstOrDefault(line => line.StartsWith("CapEff:", StringComparison.Ordinal));
        return port >= (files.ReadNumber("/proc/sys/net/ipv4/ip_unprivileged_port_start") ?? 1024)
            || (files.User is null && capabilities is not null && (Convert.ToUInt64(capabilities[7..].Trim(), 16) & BindService) != 0);
    }

    private bool Owns(string process, string user, string inode)
    {
        try
        {
            return new DirectoryInfo(files.PathOf($"{process}/fd"))
                .EnumerateFileSystemInfos()
                .Any(descriptor => descriptor.LinkTarget == $"socket:[{inode}]");
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            // Another user's descriptors are closed to us, but the service has a user of its own.
            return files.Read($"{process}/status")?.Contains($"\nUid:\t{user}\t", StringComparison.Ordinal) == true;
        }
    }
}
