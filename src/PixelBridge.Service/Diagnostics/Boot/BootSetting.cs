using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>A line of config.txt, or of a file that it includes, which this board may obey.</summary>
/// <param name="Certain">False under a filter that cannot be judged from here, such as a GPIO level or a monitor.</param>
internal sealed record BootSetting(string Key, string Value, string File, bool Certain)
{
    /// <summary>The value as a list, in which a name alone means "on". An overlay's first item is its own name.</summary>
    public IEnumerable<(string Name, string Value)> Items =>
        Value
            .Split([',', ':'], StringSplitOptions.TrimEntries)
            .Select(item => item.Split('=', 2) is [var name, var value] ? (name, value) : (item, "on"));

    /// <returns>Null unless the text, less any comment, is KEY=VALUE.</returns>
    public static BootSetting? Parse(string line, string file, bool certain = true) =>
        line.Split('#')[0].Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value] ? new(key, value, file, certain) : null;

    /// <summary>The same for a line that setup has turned off.</summary>
    public static BootSetting? ParseSuspended(string line, string file) =>
        line.StartsWith(SuspendLine.Mark, StringComparison.Ordinal) ? Parse(line[SuspendLine.Mark.Length..], file) : null;

    public static bool IsOn(string? value) => value?.ToUpperInvariant() is "ON" or "1" or "TRUE" or "YES" or "Y" or "OKAY";

    public override string ToString() => $"{Key}={Value}";
}

/// <summary>A dtoverlay line, with its own parameters and those of the dtparam lines that follow it.</summary>
internal sealed record Overlay(BootSetting Line, IReadOnlyList<(string Name, string Value)> Parameters)
{
    public string Name => Line.Items.First().Name;

    public string? this[string parameter] => Parameters.LastOrDefault(item => item.Name == parameter).Value;
}
