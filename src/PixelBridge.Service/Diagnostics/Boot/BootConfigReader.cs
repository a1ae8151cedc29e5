using PixelBridge.Output.Boards;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>Reads config.txt as the firmware of this board would, through its conditional sections and its included files.</summary>
internal sealed class BootConfigReader(BootPartition partition, SystemFiles files, Board board)
{
    private const int DeepestInclude = 4;
    private const string IncludeWord = "include ";

    /// <summary>For each model filter, this gives parts of the names of the boards that obey it.</summary>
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

    // These three describe the section that is being read.
    private bool _isForThisModel = true;
    private bool _isNeverObeyed;
    private bool _isCertain = true;

    private bool MayBeObeyed => _isForThisModel && !_isNeverObeyed;

    /// <summary>Reads one file of the boot partition, and the files that it includes.</summary>
    /// <returns>Whether the file could be read.</returns>
    public bool TryReadFile(string name, int depth = 0)
    {
        var path = $"{partition.Folder}/{name}";
        if (depth > DeepestInclude || files.Read(path) is not { } text)
        {
            return false;
        }

        var lines = text.Split('\n', '\r');
        _suspended.AddRange(lines.Select(line => BootSetting.ParseSuspended(line, path)).OfType<BootSetting>());
        foreach (var line in lines)
        {
            ReadLine(BootSetting.WithoutComment(line).Trim(), path, depth);
        }

        return true;
    }

    public BootConfig ToConfig() => new(partition, _settings, [.. _suspended.Distinct()]);

    private void ReadLine(string line, string path, int depth)
    {
        if (line is ['[', .. var filter, ']'])
        {
            ApplyFilter(filter.Trim().ToLowerInvariant());
            return;
        }

        if (!MayBeObeyed)
        {
            return;
        }

        if (line.StartsWith(IncludeWord, StringComparison.Ordinal))
        {
            // The firmware passes over an included file that is missing.
            TryReadFile(line[IncludeWord.Length..].Trim(), depth + 1);
        }
        else if (BootSetting.Parse(line, path, _isCertain) is { } setting)
        {
            _settings.Add(setting);
        }
    }

    /// <summary>
    /// Filters of one kind replace each other, filters of different kinds must all hold, and only [all] clears them.
    /// So a Pi 4 obeys the lines after "[pi3] [pi4]", but not those after "[none] [pi4]".
    /// </summary>
    private void ApplyFilter(string filter)
    {
        if (filter == "all")
        {
            _isForThisModel = true;
            _isNeverObeyed = false;
            _isCertain = true;
        }
        else if (ModelFilters.TryGetValue(filter, out var boardNames))
        {
            _isForThisModel = boardNames.Any(board.Name.Contains);
        }
        else if (filter is "none" or "tryboot")
        {
            _isNeverObeyed = true;
        }
        else
        {
            _isCertain = false;
        }
    }
}
