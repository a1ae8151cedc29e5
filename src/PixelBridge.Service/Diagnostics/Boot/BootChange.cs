using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>One thing that the boot files need. A check asks for it, and <see cref="BootFiles"/> turns it into an edit.</summary>
internal abstract record BootChange
{
    /// <summary>What setup shows before it asks.</summary>
    public abstract string Description { get; }
}

/// <summary>A line for the end of config.txt, where it overrides earlier ones on every board.</summary>
/// <param name="Cost">What the user gives up for it.</param>
internal sealed record AddLine(string Line, string? Cost = null) : BootChange
{
    public override string Description => Cost is null ? $"add {Line}" : $"add {Line} ({Cost})";
}

/// <summary>A change to a line where it stands, in config.txt or a file that it includes.</summary>
internal abstract record LineChange(BootSetting Setting) : BootChange;

/// <summary>Makes a line a comment that <see cref="RestoreLine"/> can take back. No later line can unload an overlay.</summary>
internal sealed record SuspendLine(BootSetting Setting, string Why) : LineChange(Setting)
{
    public const string Mark = "# Off for pixelbridge's pins: ";

    public override string Description => Words.Printable($"turn off {Setting} ({Why})");
}

internal sealed record RestoreLine(BootSetting Setting) : LineChange(Setting)
{
    public override string Description => Words.Printable($"turn {Setting} on again");
}

internal sealed record RemoveLine(BootSetting Setting) : LineChange(Setting)
{
    public override string Description => Words.Printable($"remove {Setting}");
}

/// <summary>A word for the kernel's command line.</summary>
/// <param name="Value">Null takes the word away.</param>
/// <param name="Cost">What the user gives up for it.</param>
internal sealed record SetWord(string Key, string? Value, string? Cost = null) : BootChange
{
    public string Text => $"{Key}={Value}";

    public override string Description => (Value is null ? $"remove {Key}" : $"set {Text}") + (Cost is null ? "" : $" ({Cost})");
}
