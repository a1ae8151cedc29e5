using PixelBridge.Output.Planning;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Config;

/// <param name="Folder">Null for the one in the state folder.</param>
internal sealed record ShowSettings(string? Folder, ValueList<string> Idle, bool MultiSync);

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
        "Where the show files are. Default: shows, in the state folder.",
        "a folder's full path, such as \"/media/usb/shows\"",
        text => (text.StartsWith('/') && text.All(Words.IsPrintable), text)
    )
    {
        Pattern = "^/",
    };

    public static readonly ListKey Idle = new(
        "idle",
        "Shows to play in turn, for ever, on outputs that have no console, such as [\"song.fseq\"]. Default: none.",
        Show,
        0,
        MostIdle
    );

    public static readonly FlagKey MultiSync = new("multiSync", "Follow an FPP or xSchedule master. Default: false.");

    public static readonly SectionKey Shows = new("shows", "Playing show files with no console.", [Folder, Idle, MultiSync]);

    public static ShowSettings Read(Section root)
    {
        var section = root.Child(Shows);
        return new ShowSettings(
            section.Text(Folder) is { } folder ? Path.GetFullPath(folder) : null,
            new(section.Values<string>(Idle) ?? []),
            section.Get(MultiSync) ?? false
        );
    }
}
