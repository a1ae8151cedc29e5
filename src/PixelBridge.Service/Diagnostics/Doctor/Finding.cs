using PixelBridge.Output;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Config.Reading;
using PixelBridge.Service.Diagnostics.Boot;

namespace PixelBridge.Service.Diagnostics.Doctor;

internal enum Severity
{
    Ok,

    /// <summary>The check could not read what it needed. That is not a fault.</summary>
    Unknown,
    Warning,

    /// <summary>The pixels do not work, or would not work.</summary>
    Fault,
}

/// <summary>
/// The result of checking one thing. Every command, page and log line that says whether the box is well shows a list of these.
/// </summary>
/// <param name="Topic">A word or two for what was checked, such as "port".</param>
/// <param name="Message">For a warning or a fault, the message starts with what the user will see, and then says why.</param>
/// <param name="Cure">What the user should do. It is empty if there is nothing to do, or if the message already says it.</param>
internal sealed record Finding(Severity Level, string Topic, string Message, string Cure = "")
{
    /// <summary>The measurements behind the finding. Only the check command prints them.</summary>
    public string Figures { get; init; } = "";

    /// <summary>The names of the outputs that the finding is about. The page shows it on their cards.</summary>
    public IReadOnlyList<string> Outputs { get; init; } = [];

    /// <summary>
    /// Whether the problem can keep data from reaching <see cref="Outputs"/>, as a port that is in use does. An output's card shows
    /// such a finding only while that output lacks data.
    /// </summary>
    public bool BlocksInput { get; init; }

    /// <summary>The name of the show that the finding is about, if it is about one show.</summary>
    public string? Show { get; init; }

    /// <summary>The top-level config key that the finding is about, if there is one.</summary>
    public Key? Key { get; init; }

    /// <summary>The place in the config file that the editor marks.</summary>
    public Place? Place { get; init; }

    /// <summary>Whether the running service has seen the problem happen. Otherwise a check only predicts it.</summary>
    public bool Observed { get; init; }

    /// <summary>The changes to the boot files with which the setup command can cure the problem.</summary>
    public IReadOnlyList<BootChange> BootChanges { get; init; } = [];

    /// <summary>
    /// Whether the part of the service that meets the problem, such as an output's device, logs it when it happens. The log of
    /// findings skips such a finding, so that it is not logged twice.
    /// </summary>
    public bool IsLoggedElsewhere { get; init; }

    /// <summary>The message, followed by the cure.</summary>
    public string FullText => $"{Message} {Cure}".TrimEnd();

    /// <summary>Makes the finding for a fault in the device of one output.</summary>
    public static Finding ForOutputFault(string topic, string output, Trouble fault) =>
        new(Severity.Fault, topic, $"\"{output}\" will not work. {fault.Cause}", fault.Cure) { Outputs = [output] };

    /// <summary>Makes the finding for a fault in the device that all the strings on the pins share.</summary>
    public static Finding ForPinsFault(string topic, Trouble fault) =>
        new(Severity.Fault, topic, $"The strings on the pins will not work. {fault.Cause}", fault.Cure) { IsLoggedElsewhere = true };

    /// <summary>Returns a copy that is about the given outputs.</summary>
    public Finding About(IEnumerable<OutputPlan> outputs) => this with { Outputs = [.. outputs.Select(output => output.Settings.Name)] };

    /// <summary>Returns a copy that is about the given outputs, and has <see cref="BlocksInput"/> set.</summary>
    public Finding BlockingInputTo(IEnumerable<OutputPlan> outputs) => About(outputs) with { BlocksInput = true };

    public override string ToString() => Place is null ? FullText : $"{FullText} (line {Place.Line})";
}
