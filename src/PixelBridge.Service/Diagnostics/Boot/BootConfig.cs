using System.Globalization;
using PixelBridge.Output.Boards;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>The settings that this board's firmware will take from config.txt at the next boot.</summary>
/// <param name="settings">The lines that the board obeys or may obey, in order.</param>
/// <param name="suspended">The lines that the setup command has turned off.</param>
internal sealed class BootConfig(BootPartition partition, List<BootSetting> settings, IReadOnlyList<BootSetting> suspended)
{
    public BootPartition Partition => partition;

    /// <summary>The lines that the setup command has turned off.</summary>
    public IReadOnlyList<BootSetting> Suspended => suspended;

    /// <summary>The overlays that are certainly loaded, in order.</summary>
    public IEnumerable<Overlay> Overlays
    {
        get
        {
            var lines = settings.FindAll(setting => setting is { Key: "dtoverlay" or "dtparam", Certain: true });
            foreach (var (index, line) in lines.Index())
            {
                if (line.Key == "dtoverlay")
                {
                    var ownParameters = line.Items.Skip(1);
                    var parameterLines = lines.Skip(index + 1).TakeWhile(next => next.Key == "dtparam");
                    yield return new Overlay(line, [.. ownParameters, .. parameterLines.SelectMany(next => next.Items)]);
                }
            }
        }
    }

    /// <returns>The settings, or null if the boot partition is not mounted or config.txt cannot be read.</returns>
    public static BootConfig? Read(SystemFiles files, Board board)
    {
        var partition = BootPartition.Of(files);
        if (!partition.IsMounted)
        {
            return null;
        }

        var reader = new BootConfigReader(partition, files, board);
        return reader.TryReadFile("config.txt") ? reader.ToConfig() : null;
    }

    /// <summary>Gives the settings that the firmware would take if these lines were turned off.</summary>
    public BootConfig Without(IEnumerable<BootSetting> lines) =>
        new(partition, settings.FindAll(setting => !lines.Contains(setting)), suspended);

    /// <summary>Finds the key's last line that the board certainly obeys.</summary>
    public BootSetting? Last(string key) => settings.FindLast(setting => setting.Key == key && setting.Certain);

    public int? Number(string key) =>
        int.TryParse(Last(key)?.Value, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value) ? value : null;

    /// <summary>Tells whether the key's last line is under a filter that cannot be judged from here.</summary>
    public bool IsUncertain(string key) => settings.FindLast(setting => setting.Key == key) is { Certain: false };

    /// <summary>Tells whether the key is set to 1, or might be set to 1 by a later line under a filter that cannot be judged.</summary>
    public bool MayBeSet(string key)
    {
        var lastFirst = settings.Where(setting => setting.Key == key).Reverse();
        var afterLastCertain = lastFirst.TakeWhile(setting => !setting.Certain);
        return Number(key) == 1 || afterLastCertain.Any(setting => setting.Value == "1");
    }

    /// <summary>Tells whether a line, such as core_freq=500, is certainly the one that decides its key.</summary>
    public bool Has(string line)
    {
        var key = line.Split('=')[0];
        return Last(key)?.ToString() == line && !IsUncertain(key);
    }

    /// <summary>Finds the dtparam line that leaves a parameter on.</summary>
    /// <param name="names">All the names that the parameter goes by.</param>
    /// <returns>The line, or null if the parameter ends up off.</returns>
    public BootSetting? LineEnabling(params string[] names)
    {
        BootSetting? enabling = null;
        foreach (var setting in settings.Where(setting => setting is { Key: "dtparam", Certain: true }))
        {
            foreach (var parameter in setting.Items.Where(item => names.Contains(item.Name)))
            {
                enabling = BootSetting.IsOn(parameter.Value) ? setting : null;
            }
        }

        return enabling;
    }
}
