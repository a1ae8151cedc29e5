using PixelBridge.Output;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>Whether the user who will run the show may open its files. Root may open anything, which proves nothing.</summary>
internal static class AccessCheck
{
    private const string ServiceUser = "pixelbridge";

    /// <summary>The machine as the installed service sees it, under sudo or for that service's config; else as this user does.</summary>
    public static SystemFiles ForService(SystemFiles files, string configPath, bool privileged) =>
        (privileged || configPath == Product.ConfigPath) && Account.Named(ServiceUser, files) is { } account
            ? files.SeenBy(account)
            : files;

    /// <returns>Null if only an access control list could allow it, which is not read for another user.</returns>
    public static bool? Allows(string path, int rights, SystemFiles files) =>
        files.User is not { } account ? Libc.Access(files.PathOf(path), rights) == 0
        : Ownership.Of(files.PathOf(path)) is not { } owner ? false
        : owner.Allows(account, rights) ? true
        : owner.HasAcl ? null
        : false;

    /// <summary>To follow "can use", when the check is not for the user who runs it.</summary>
    public static string AsWhom(SystemFiles files) => files.User is { } account ? $" as the user {account.Name}" : "";

    /// <summary>For a device that is there, and that all the strings on the pins share.</summary>
    public static Finding OfDevice(string path, Trouble forbidden, SystemFiles files)
    {
        var user = AsWhom(files);
        return Allows(path, Ownership.ReadAndWrite, files) switch
        {
            true => new Finding(Severity.Ok, "device", $"The strings on the pins can use {path}{user}."),
            false => Finding.ForPinsFault("device", forbidden),
            null => new Finding(Severity.Unknown, "device", $"An access control list decides whether {path} can be used{user}."),
        };
    }

    /// <summary>An editor run under sudo can leave a config that root reads and the service does not.</summary>
    public static IEnumerable<Finding> OfConfig(string path, SystemFiles files) =>
        files.User is { } account && path == Product.ConfigPath && Allows(path, Ownership.Read, files) == false
            ?
            [
                new Finding(
                    Severity.Fault,
                    BoardCheck.ConfigTopic,
                    $"The service will not run this config, because the user {account.Name} may not read {path}.",
                    $"Make it readable: sudo chmod 644 {path}"
                ),
            ]
            : [];
}
