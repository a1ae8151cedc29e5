using PixelBridge.Output.Boards;

namespace PixelBridge.Output.Ports;

/// <summary>
/// Explains why a user may not open a device. It looks at the device's real owner, because each distribution gives its devices
/// a different group.
/// </summary>
internal static class AccessFaults
{
    private const uint RootGroup = 0;

    /// <param name="subsystem">The name that udev has for this kind of device.</param>
    /// <param name="usualGroup">The group that the package's udev rule gives the device.</param>
    public static Trouble Forbidden(string device, string subsystem, string usualGroup, SystemFiles files)
    {
        var account = files.User ?? Account.OfThisProcess(files);
        var owner = Ownership.Of(files.PathOf(device));
        var refusal = $"The user {account.Name} may not open {device}";
        if (owner is null)
        {
            return new Trouble($"{refusal}.", JoinGroupCure(account, usualGroup));
        }

        if (owner.Allows(account, Ownership.ReadAndWrite))
        {
            return new Trouble(
                $"{refusal}, although its group and mode allow it.",
                "Log in again, or run 'sudo systemctl restart pixelbridge': "
                    + "a new group or a newly loaded driver counts only from the next start."
            );
        }

        var groupName = Account.GroupName(owner.Group, files);
        var cause = $"{refusal}, which has the group {groupName ?? $"{owner.Group}"} and the mode {owner.OctalPermissions}.";

        // The group's rights do not apply to the file's owner, and joining root's group would open far more than this device.
        var joiningHelps = owner.GroupMay(Ownership.ReadAndWrite) && account.Id != owner.User && owner.Group != RootGroup;
        if (groupName is not null && joiningHelps)
        {
            return new Trouble(cause, JoinGroupCure(account, groupName));
        }

        return new Trouble(cause, UdevRuleCure(account, subsystem, usualGroup));
    }

    private static string JoinGroupCure(Account account, string group) =>
        $"Add the user to the group {group} (sudo usermod -aG {group} {account.Name}), then log in again or restart the service.";

    private static string UdevRuleCure(Account account, string subsystem, string group) =>
        $"It needs a udev rule. Put the line SUBSYSTEM==\"{subsystem}\", GROUP=\"{group}\", MODE=\"0660\" in "
        + $"/etc/udev/rules.d/99-pixelbridge.rules, run 'sudo groupadd -f -r {group}; "
        + $"sudo usermod -aG {group} {account.Name}', and reboot.";
}
