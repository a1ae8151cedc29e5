using PixelBridge.Output;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Platform.Linux;

namespace PixelBridge.Service.Diagnostics.Doctor;

/// <summary>
/// Checks whether the user who will run the service may open its files. Trying them as root would prove nothing, because root may
/// open anything.
/// </summary>
internal static class AccessCheck
{
    private const string ServiceUser = "pixelbridge";
    private const string Topic = "device";

    /// <summary>
    /// Chooses whose access is judged. Under sudo, or for the installed service's config, that is the installed service's user.
    /// Otherwise it is the user who runs the command.
    /// </summary>
    public static SystemFiles ForService(SystemFiles files, string configPath, bool privileged)
    {
        var isAboutInstalledService = privileged || configPath == Product.ConfigPath;
        return isAboutInstalledService && Account.Named(ServiceUser, files) is { } account ? files.SeenBy(account) : files;
    }

    /// <returns>
    /// Whether the user has these rights, or null if only an access control list could grant them. Such a list is not read for
    /// another user.
    /// </returns>
    public static bool? Allows(string path, int rights, SystemFiles files)
    {
        if (files.User is not { } account)
        {
            return Libc.Access(files.PathOf(path), rights) == 0;
        }

        if (Ownership.Of(files.PathOf(path)) is not { } ownership)
        {
            return false;
        }

        if (ownership.Allows(account, rights))
        {
            return true;
        }

        return ownership.HasAcl ? null : false;
    }

    /// <summary>Gives words such as " as the user pixelbridge", or none when the check is for the user who runs it.</summary>
    public static string AsWhom(SystemFiles files) => files.User is { } account ? $" as the user {account.Name}" : "";

    /// <summary>Checks the device that all the strings on the pins share. The device's file must exist.</summary>
    /// <param name="forbidden">The fault to report if the device may not be used.</param>
    public static Finding OfPinsDevice(string path, Trouble forbidden, SystemFiles files)
    {
        var asWhom = AsWhom(files);
        return Allows(path, Ownership.ReadAndWrite, files) switch
        {
            true => new Finding(Severity.Ok, Topic, $"The strings on the pins can use {path}{asWhom}."),
            false => Finding.ForPinsFault(Topic, forbidden),
            null => new Finding(Severity.Unknown, Topic, $"An access control list decides whether {path} can be used{asWhom}."),
        };
    }

    /// <summary>
    /// Checks the installed config. An editor run under sudo can leave a file that root may read and the service may not.
    /// </summary>
    public static IEnumerable<Finding> OfConfig(string path, SystemFiles files)
    {
        if (files.User is { } account && path == Product.ConfigPath && Allows(path, Ownership.Read, files) == false)
        {
            yield return new Finding(
                Severity.Fault,
                BoardCheck.ConfigTopic,
                $"The service will not run this config, because the user {account.Name} may not read {path}.",
                $"Make it readable: sudo chmod 644 {path}"
            );
        }
    }
}
