using System.Net;
using System.Net.Sockets;
using PixelBridge.Output.Planning;
using PixelBridge.Protocol.Packets;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config;

/// <param name="Folder">The folder that the config names. When it is null, the shows are in the state folder.</param>
/// <param name="MultiSyncFrom">The only master that is followed. When it is null, any master may be.</param>
internal sealed record ShowSettings(string? Folder, ValueList<string> Idle, bool MultiSync, HostAddress? MultiSyncFrom);

/// <summary>The keys of the "shows" section.</summary>
internal static class ShowKeys
{
    public const int MostIdle = 200;

    public static readonly TextKey<string> Show = new(
        "show",
        "The show's file name.",
        ShowName.Form,
        text => (ShowName.IsValid(text), text)
    )
    {
        Pattern = @"^[^./\\][^/\\]*\.[Ff][Ss][Ee][Qq]$",
    };

    public static readonly TextKey<string> Folder = new(
        "folder",
        "Where the show files are.",
        "a folder's full path, such as \"/media/usb/shows\"",
        text => (text.StartsWith('/') && text.All(Words.IsPrintable), text)
    )
    {
        Default = "shows, in the state folder",
        Pattern = "^/",
    };

    public static readonly ListKey Idle = new(
        "idle",
        "Shows to play in turn, for ever, on outputs that have no console, such as [\"song.fseq\"].",
        Show,
        0,
        MostIdle
    )
    {
        Default = "none",
        FormHelp = "Shows to play in turn, for ever, on outputs that have no console.",
    };

    public static readonly FlagKey MultiSync = new("multiSync", "Follow an FPP or xSchedule master.") { Default = "false" };

    public static readonly TextKey<HostAddress> MultiSyncFrom = new(
        "multiSyncFrom",
        "The IPv4 address of the only MultiSync master to follow.",
        "one master's IPv4 address, such as \"192.168.1.20\"",
        ParseMasterAddress
    )
    {
        Default = "any master",
        Pattern = @"^[0-9]{1,3}(\.[0-9]{1,3}){3}$",
    };

    public static readonly SectionKey Shows = new("shows", "Playing show files with no console.", [Folder, Idle, MultiSync, MultiSyncFrom]);

    public static ShowSettings Read(Section root)
    {
        var section = root.Child(Shows);
        var folder = section.Text(Folder);
        var idle = section.Values<string>(Idle) ?? [];
        return new ShowSettings(
            folder is null ? null : Path.GetFullPath(folder),
            new ValueList<string>(idle),
            section.Get(MultiSync) ?? false,
            section.Get(MultiSyncFrom)
        );
    }

    private static (bool Good, HostAddress Address) ParseMasterAddress(string text)
    {
        // IPAddress also takes "1.2", and reads "010" as octal. Only an address that it writes back unchanged is what was meant.
        if (!IPAddress.TryParse(text, out var address) || address.AddressFamily != AddressFamily.InterNetwork || address.ToString() != text)
        {
            return (false, default);
        }

        // No packet comes from 0.0.0.0, from a multicast group such as MultiSync's own, or from the broadcast address.
        const int FirstMulticastOctet = 224;
        var octets = address.GetAddressBytes();
        var canSend = octets[0] is > 0 and < FirstMulticastOctet;
        return (canSend, HostAddress.FromBytes(octets));
    }
}
