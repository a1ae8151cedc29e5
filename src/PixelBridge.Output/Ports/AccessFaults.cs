using PixelBridge.Output.Boards;

namespace PixelBridge.Output.Ports;

/// <summary>Why a user may not open a device, going by whose it really is: each system gives its devices another group.</summary>
internal static class AccessFaults
{
    /// <param name="subsystem">udev's name for this kind of device.</param>
    /// <param name="usualGroup">The group that the package's udev rule gives it.</param>
    public static Trouble Forbidden(string device, string subsystem, string usualGroup, SystemFiles files)
    {
        var (account, owner) = (files.User ?? Account.OfThisProcess(files), Ownership.Of(files.PathOf(device)));
        var cause = $"The user {account.Name} may not open {device}";
        if (owner is null)
        {
            return new Trouble($"{cause}.", Join(usualGroup));
        }

        if (owner.Allows(account, Ownership.ReadAndWrite))
        {
            return new Trouble(
                $"{cause}, although its group and mode allow it.",
                "Log in again, or run 'sudo systemctl restart pixelbridge': a new group or a newly loaded driver counts only from the next start."
            );
        }

        var group = Account.GroupName(owner.Group, files);
        return new Trouble(
            $"{cause}, which has the group {group ?? $"{owner.Group}"} and the mode {Convert.ToString(owner.Mode & 0x1FF, 8).PadLeft(4, '0')}.",
            // Joining root's group would open far more than this device.
            group is not null
            && owner.Group != 0
            && owner.GroupMay(Ownership.ReadAndWrite)
            && account.Id != owner.User
                ? Join(group)
                : $"It needs a udev rule. Put the line SUBSYSTEM==\"{subsystem}\", GROUP=\"{usualGroup}\", MODE=\"0660\" in "
                    + $"/etc/udev/rules.d/99-pixelbridge.rules, run 'sudo groupadd -f -r {usualGroup}; "
                    + $"sudo usermod -aG {usualGroup} {account.Name}', and reboot."
        );

        string Join(string name) =>
            $"Add the user to the group {name} (sudo usermod -aG {name} {account.Name}), then log in again or restart the service.";
    }
}
