using System.Globalization;
using PixelBridge.Output.Boards;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>config.txt as the firmware of this board would read it, through its conditional sections and included files.</summary>
internal sealed class BootConfig
{
    private const int DeepestInclude = 4;

    /// <summary>Each model filter, and the names of the boards that obey it.</summary>
    private static readonly Dictionary<string, string[]> ModelFilters = new(StringComparer.OrdinalIgnoreCase)
    {
        ["pi0"] = ["Pi Zero"],
        ["pi0w"] = ["Pi Zero W", "Pi Zero 2"],
        ["pi02"] = ["Pi Zero 2"],
        ["pi1"] = ["Pi Model", "Compute Module Rev"],
        ["pi2"] = ["Pi 2"],
        ["pi3"] = ["Pi 3", "Compute Module 3"],
        ["pi3+"] = ["Pi 3 Model A Plus", "Pi 3 Model B Plus", "Compute Module 3 Plus"],
        ["pi4"] = ["Pi 4", "Compute Module 4"],
        ["pi400"] = ["Pi 400"],
        ["pi5"] = ["Pi 5", "Compute Module 5"],
        ["pi500"] = ["Pi 500"],
        ["cm0"] = ["Compute Module 0"],
        ["cm1"] = ["Compute Module Rev"],
        ["cm3"] = ["Compute Module 3"],
        ["cm3+"] = ["Compute Module 3 Plus"],
        ["cm4"] = ["Compute Module 4 "],
        ["cm4s"] = ["Compute Module 4S"],
        ["cm5"] = ["Compute Module 5"],
    };

    private readonly List<BootSetting> _settings = [];
    private readonly List<BootSetting> _suspended = [];
    private bool _modelMatches = true;
    private bool _none;
    private bool _uncertain;

    private BootConfig(BootPartition partition) => Partition = partition;

    public BootPartition Partition { get; }

    /// <summary>The lines that setup has turned off.</summary>
    public IEnumerable<BootSetting> Suspended => _suspended.Distinct();

    /// <summary>The overlays that are certainly loaded, in order.</summary>
    public IEnumerable<Overlay> Overlays
    {
        get
        {
            var lines = _settings.FindAll(setting => setting is { Key: "dtoverlay" or "dtparam", Certain: true });
            return lines
                .Index()
                .Where(line => line.Item.Key == "dtoverlay")
                .Select(line =>
                {
                    var following = lines.Skip(line.Index + 1).TakeWhile(next => next.Key == "dtparam").SelectMany(next => next.Items);
                    return new Overlay(line.Item, [.. line.Item.Items.Skip(1), .. following]);
                });
        }
    }

    /// <returns>Null if the partition is not mounted, or the file cannot be read.</returns>
    public static BootConfig? Read(SystemFiles files, Board board)
    {
        var config = new BootConfig(BootPartition.Of(files));
        return config.Partition.IsMounted && config.ReadFile(files, board, "config.txt", depth: 0) ? config : null;
    }

    /// <summary>What the firmware would read with these lines turned off.</summary>
    public BootConfig Without(IEnumerable<BootSetting> lines)
    {
        var rest = new BootConfig(Partition);
        rest._settings.AddRange(_settings.Where(setting => !lines.Contains(setting)));
        return rest;
    }

    /// <summary>The key's last line that certainly applies.</summary>
    public BootSetting? Last(string key) => _settings.FindLast(setting => setting.Key == key && setting.Certain);

    public int? Number(string key) =>
        int.TryParse(Last(key)?.Value, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value) ? value : null;

    /// <summary>Whether the key's last word is under a filter that cannot be judged from here.</summary>
    public bool IsUncertain(string key) => _settings.FindLast(setting => setting.Key == key) is { Certain: false };

    /// <summary>Whether a switch is 1, or might be.</summary>
    public bool MayBeSet(string key) =>
        Number(key) == 1
        || _settings
            .Where(setting => setting.Key == key)
            .Reverse()
            .TakeWhile(setting => !setting.Certain)
            .Any(setting => setting.Value == "1");

    /// <summary>Whether a plain line, such as core_freq=500, is certainly its key's last word.</summary>
    public bool Has(string line) => line.Split('=')[0] is var key && Last(key)?.ToString() == line && !IsUncertain(key);

    /// <summary>The dtparam line that leaves a parameter on, under any of its names; null if it is off.</summary>
    public BootSetting? Enabling(params string[] names) =>
        _settings
            .Where(setting => setting is { Key: "dtparam", Certain: true })
            .SelectMany(
                setting => setting.Items.Where(item => names.Contains(item.Name)),
                (setting, item) => BootSetting.IsOn(item.Value) ? setting : null
            )
            .LastOrDefault();

    private bool ReadFile(SystemFiles files, Board board, string name, int depth)
    {
        var path = $"{Partition.Folder}/{name}";
        if (depth > DeepestInclude || files.Read(path) is not { } text)
        {
            return false;
        }

        var lines = text.Split('\n', '\r');
        _suspended.AddRange(lines.Select(line => BootSetting.ParseSuspended(line, path)).OfType<BootSetting>());
        foreach (var line in lines.Select(line => line.Split('#')[0].Trim()))
        {
            if (line is ['[', .. var filter, ']'])
            {
                Filter(filter.Trim().ToLowerInvariant(), board);
            }
            else if (_modelMatches && !_none && line.StartsWith("include ", StringComparison.Ordinal))
            {
                ReadFile(files, board, line["include ".Length..].Trim(), depth + 1);
            }
            else if (_modelMatches && !_none && BootSetting.Parse(line, path, !_uncertain) is { } setting)
            {
                _settings.Add(setting);
            }
        }

        return true;
    }

    // Filters of one kind replace each other, filters of different kinds all have to hold, and only [all] clears them.
    private void Filter(string filter, Board board)
    {
        if (filter == "all")
        {
            (_modelMatches, _none, _uncertain) = (true, false, false);
        }
        else if (ModelFilters.TryGetValue(filter, out var names))
        {
            _modelMatches = names.Any(board.Name.Contains);
        }
        else
        {
            _none |= filter is "none" or "tryboot";
            _uncertain = true;
        }
    }
}
