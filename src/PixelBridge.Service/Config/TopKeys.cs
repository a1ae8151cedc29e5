using PixelBridge.Protocol.Merging;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config;

/// <summary>What happens when an sACN sender's sync packets stop but its data goes on.</summary>
internal enum SyncLoss
{
    Run,
    Freeze,
}

/// <summary>The keys at the top of a config, and those of its network sections.</summary>
internal static class TopKeys
{
    public static readonly WholeKey Version = new("version", "The config format, which is 1.", 1, 1);
    public static readonly TextKey<string> Name = OutputKeys.Name with { Help = "The name that consoles show.", Default = "the host name" };
    public static readonly ChoiceKey<MergeMode> Merge = new("merge", "How senders of equal priority are merged.") { Default = "htp" };
    public static readonly FlagKey AlignLatch = new(
        "alignLatch",
        "Make outputs of different lengths change at the same moment."
    )
    {
        Default = "false",
    };

    public static readonly TextKey<string> Interface = new(
        "interface",
        "",
        "an interface name such as \"eth0\" ('ip link' lists them)",
        text => (IsInterfaceName(text), text)
    )
    {
        Examples = ["eth0", "wlan0", "lo"],
    };

    public static readonly ListKey Interfaces = new(
        "interfaces",
        "The network interfaces to listen on, such as [\"eth0\"].",
        Interface,
        0,
        Limits.Interfaces
    )
    {
        Default = "all",
        FormHelp = "The network interfaces to listen on.",
    };

    public static readonly FlagKey Enabled = new("enabled", "") { Default = "true" };
    public static readonly WholeKey Port = new("port", "The UDP port.", 1, 65535) { Default = "the protocol's own" };
    public static readonly NumberKey Timeout = new(
        "timeoutSeconds",
        "How long a silent sender stays in the merge.",
        1,
        3600,
        "seconds"
    )
    {
        Default = "10 for Art-Net, 2.5 for sACN",
    };

    public static readonly WholeKey Priority = new("priority", "The sACN priority that Art-Net counts as.", 0, 200) { Default = "100" };
    public static readonly FlagKey RemoteCommands = new(
        "remoteCommands",
        "Obey ArtAddress: locate, cancel merge, HTP, LTP and clear."
    )
    {
        Default = "true",
    };
    public static readonly WholeKey Oem = new("oem", "The OEM code in ArtPollReply.", 0, 65535) { Default = "255, unknown" };
    public static readonly WholeKey Esta = new("esta", "The ESTA maker code in ArtPollReply.", 0, 65535) { Default = "32752, prototype" };
    public static readonly SectionKey ArtNet = new(
        "artnet",
        "Art-Net input.",
        [Enabled, Port, Priority, Timeout, RemoteCommands, Oem, Esta]
    );

    public static readonly FlagKey Ipv6 = new("ipv6", "Also receive over IPv6.") { Default = "false" };
    public static readonly NumberKey Sampling = new(
        "samplingSeconds",
        "How long to collect senders before showing an idle universe's first.",
        0,
        10,
        "seconds"
    )
    {
        Default = "0",
    };
    public static readonly NumberKey WaitForPriorities = new(
        "waitForPrioritiesSeconds",
        "How long a new sender's levels wait for its per-address priorities.",
        0,
        10,
        "seconds"
    )
    {
        Default = "0",
    };
    public static readonly ChoiceKey<SyncLoss> OnSyncLoss = new(
        "onSyncLoss",
        "When sync packets stop: run free, or freeze as the standard has it."
    )
    {
        Default = "run",
    };
    public static readonly SectionKey Sacn = new(
        "sacn",
        "sACN (E1.31) input.",
        [Enabled, Port, Ipv6, Timeout, Sampling, WaitForPriorities, OnSyncLoss]
    );

    public static readonly SectionKey Ddp = new("ddp", "DDP input, which listens only when a segment has a ddpChannel.", [Port]);

    public static readonly TextKey<ListenAddress> Listen = new(
        "listen",
        "The page's address and port.",
        "an address and port such as \"127.0.0.1:8080\", or \":8080\" for every interface",
        text => ListenAddress.Parse(text) is { } address ? (true, address) : default
    )
    {
        Default = "every interface, port 8080",
        Examples = [":8080", "127.0.0.1:8080"],
    };

    public static readonly FlagKey ProtectReading = new(
        "protectReading",
        "Ask for the token before showing anything, not only before changes."
    )
    {
        Default = "false",
    };
    public static readonly SectionKey Web = new("web", "The web page, API and metrics.", [Enabled, Listen, ProtectReading]);

    public static readonly TextKey<string> SchemaPath = new(
        "$schema",
        "Where an editor finds this schema.",
        "a path",
        text => (true, text)
    );

    public static readonly ListKey Outputs = new(
        "outputs",
        "The strings of pixels, each on an SPI bus or a pin of its own.",
        OutputKeys.Output,
        1,
        Limits.Outputs
    )
    {
        Required = true,
    };

    public static readonly SectionKey Root = new(
        "",
        "",
        [
            Version,
            Name,
            Interfaces,
            Merge,
            AlignLatch,
            ArtNet,
            Sacn,
            Ddp,
            Web,
            ShowKeys.Shows,
            ChipReader.Chips,
            SupplyReader.Supplies,
            Outputs,
            SchemaPath,
        ]
    );

    /// <summary>Whether the text could name a Linux network interface. Only visible ASCII characters other than / are accepted.</summary>
    public static bool IsInterfaceName(string text)
    {
        const int LongestName = 15;
        return text.Length is > 0 and <= LongestName && text.All(character => char.IsBetween(character, '!', '~') && character != '/');
    }
}
