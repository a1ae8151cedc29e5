using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Boot;

namespace PixelBridge.Service.Diagnostics.Doctor;

internal enum Severity
{
    Ok,

    /// <summary>It could not be read, which is no fault.</summary>
    Unknown,
    Warning,

    /// <summary>The pixels would not work.</summary>
    Fault,
}

/// <summary>One thing that was looked at. Every command, page and log line that judges the box is a view of a list of these.</summary>
/// <param name="Message">From a warning up, it starts with what the user will see, and then says why.</param>
/// <param name="Cure">What to do.</param>
internal sealed record Finding(Severity Level, string Topic, string Message, string Cure = "")
{
    /// <summary>The measurements behind it, which only check prints.</summary>
    public string Figures { get; init; } = "";

    /// <summary>The names of the outputs on whose cards it belongs.</summary>
    public IReadOnlyList<string> Outputs { get; init; } = [];

    /// <summary>It can keep data from those outputs, so it belongs on a card only while that output lacks data.</summary>
    public bool Starves { get; init; }

    /// <summary>The top-level key of the config that it is about.</summary>
    public Key? Key { get; init; }

    public Place? Place { get; init; }

    /// <summary>The running service has seen it happen, where an exam only foresees.</summary>
    public bool Observed { get; init; }

    /// <summary>What setup can do about it.</summary>
    public IReadOnlyList<BootChange> BootChanges { get; init; } = [];

    /// <summary>The part of the service that meets it, such as an output's device, logs it as it happens.</summary>
    public bool ReportedByService { get; init; }

    /// <summary>The message, and the cure if that is not part of it.</summary>
    public string InFull => $"{Message} {Cure}".TrimEnd();

    public static Finding Broken(string topic, string output, DeviceFault fault) =>
        new(Severity.Fault, topic, $"\"{output}\" will not work. {fault.Cause}", fault.Cure) { Outputs = [output] };

    /// <summary>The device that all the strings on the pins share will fail.</summary>
    public static Finding BrokenPins(string topic, DeviceFault fault) =>
        new(Severity.Fault, topic, $"The strings on the pins will not work. {fault.Cause}", fault.Cure) { ReportedByService = true };

    public Finding About(IEnumerable<OutputPlan> outputs) => this with { Outputs = [.. outputs.Select(output => output.Settings.Name)] };

    public Finding Starving(IEnumerable<OutputPlan> outputs) => About(outputs) with { Starves = true };

    public override string ToString() => Place is null ? InFull : $"{InFull} (line {Place.Line})";
}
