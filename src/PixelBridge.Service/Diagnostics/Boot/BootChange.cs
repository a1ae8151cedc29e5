using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Diagnostics.Boot;

/// <summary>One change that the boot files need. A check asks for it, and <see cref="BootFiles"/> turns it into an edit.</summary>
internal abstract record BootChange
{
    /// <summary>The words that the setup command shows before it asks for permission.</summary>
    public abstract string Description { get; }
}

/// <summary>Adds a line to the end of config.txt, where it overrides earlier lines on every board.</summary>
/// <param name="Cost">What the user gives up for the change, if anything.</param>
internal sealed record AddLine(string Line, string? Cost = null) : BootChange
{
    public override string Description => Cost is null ? $"add {Line}" : $"add {Line} ({Cost})";
}

/// <summary>Changes a line where it stands, in config.txt or in a file that config.txt includes.</summary>
internal abstract record LineChange(BootSetting Setting) : BootChange;

/// <summary>
/// Turns a line into a comment, in a way that <see cref="RestoreLine"/> can undo. Adding a line would not do, because no later line
/// can unload an overlay.
/// </summary>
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

/// <summary>Changes one KEY=VALUE parameter on the kernel's command line.</summary>
internal abstract record KernelParameterChange(string Key) : BootChange;

/// <param name="Cost">What the user gives up for the change, if anything.</param>
internal sealed record SetKernelParameter(string Key, string Value, string? Cost = null) : KernelParameterChange(Key)
{
    public string Text => $"{Key}={Value}";

    public override string Description => Cost is null ? $"set {Text}" : $"set {Text} ({Cost})";
}

internal sealed record RemoveKernelParameter(string Key) : KernelParameterChange(Key)
{
    public override string Description => $"remove {Key}";
}
