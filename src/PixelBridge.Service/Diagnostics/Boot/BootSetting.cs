namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>A KEY=VALUE line of config.txt, or of a file that config.txt includes, which this board may obey.</summary>
/// <param name="Certain">
/// Whether the board is known to obey the line. It is false under a filter that cannot be judged from here, such as one that tests a
/// GPIO's level or a monitor.
/// </param>
internal sealed record BootSetting(string Key, string Value, string File, bool Certain)
{
    /// <summary>
    /// The value, read as a list. For example, "w1-gpio,gpiopin=5" has two items. On a dtoverlay line, the first item is the
    /// overlay's name.
    /// </summary>
    public IEnumerable<BootParameter> Items => Value.Split([',', ':'], StringSplitOptions.TrimEntries).Select(BootParameter.Parse);

    /// <returns>The setting, or null if the line without its comment is not KEY=VALUE.</returns>
    public static BootSetting? Parse(string line, string file, bool certain = true)
    {
        var parts = WithoutComment(line).Split('=', 2, StringSplitOptions.TrimEntries);
        return parts is [var key, var value] ? new BootSetting(key, value, file, certain) : null;
    }

    /// <returns>The setting, or null if this is not a line that the setup command has turned off.</returns>
    public static BootSetting? ParseSuspended(string line, string file) =>
        line.StartsWith(SuspendLine.Mark, StringComparison.Ordinal) ? Parse(line[SuspendLine.Mark.Length..], file) : null;

    public static string WithoutComment(string line) => line.Split('#')[0];

    public static bool IsOn(string? value) => value?.ToUpperInvariant() is "ON" or "1" or "TRUE" or "YES" or "Y" or "OKAY";

    public override string ToString() => $"{Key}={Value}";
}

/// <summary>One item in the list on a dtparam or dtoverlay line.</summary>
internal sealed record BootParameter(string Name, string Value)
{
    /// <summary>Reads NAME=VALUE. The firmware takes a name alone to mean NAME=on.</summary>
    public static BootParameter Parse(string item) =>
        item.Split('=', 2) is [var name, var value] ? new BootParameter(name, value) : new BootParameter(item, "on");
}

/// <summary>A dtoverlay line, with its own parameters and those of the dtparam lines that follow it.</summary>
internal sealed record Overlay(BootSetting Line, IReadOnlyList<BootParameter> Parameters)
{
    public string Name => Line.Items.First().Name;

    /// <summary>Gives the last value of a parameter, or null if the parameter is not set.</summary>
    public string? this[string name] => Parameters.LastOrDefault(parameter => parameter.Name == name)?.Value;
}
