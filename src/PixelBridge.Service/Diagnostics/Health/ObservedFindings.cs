using PixelBridge.Output.Planning;
using PixelBridge.Service.Diagnostics.Doctor;
using PixelBridge.Service.Platform;
using PixelBridge.Service.Platform.Text;
using PixelBridge.Service.Runtime.Snapshots;

namespace PixelBridge.Service.Diagnostics.Health;

/// <summary>Turns what a snapshot shows into findings. It reads nothing else.</summary>
internal static class ObservedFindings
{
    private const string OutputTopic = "output";
    private const string ServiceTopic = "service";

    /// <param name="predicted">The findings of the last check of the system. A device's fault that they explain is left out.</param>
    public static IEnumerable<Finding> Of(BridgeSnapshot snapshot, IReadOnlyList<Finding> predicted) =>
        [
            .. snapshot.Devices.SelectMany(device => OfDevice(device, predicted)),
            .. NetworkFindings.Of(snapshot.Network, snapshot.Plan),
            .. OfInputs(snapshot),
            .. ShowFindings.Of(snapshot),
            .. snapshot.Failures.Select(OfPart),
        ];

    /// <summary>
    /// Gives a line for each reason why pixels are dark or frozen by mistake right now. The box is healthy only when there is none.
    /// A console that is not sending is not among the reasons, and neither is a bad edit while the last good config runs.
    /// </summary>
    public static IEnumerable<string> ReasonsNotHealthy(BridgeSnapshot snapshot, IReadOnlyList<Finding> predicted)
    {
        var failingOutputs = snapshot.Outputs.Where(output => output.Fault is not null);

        // For example, it does no harm that Art-Net's port is taken while a console drives every output by sACN.
        var lackingConsole = snapshot.Outputs.Where(output => output.LacksConsole).Select(output => output.Name).ToArray();
        var blockingInput = NetworkFindings
            .Of(snapshot.Network, snapshot.Plan)
            .Where(finding => finding.Outputs.Any(lackingConsole.Contains));

        // An idle list that waits behind a console reads no file, so only the check can know that its shows have gone.
        var idleListIsEmpty = predicted.Where(ShowFindings.SaysNothingToPlay);

        Finding[] others = [.. blockingInput, .. idleListIsEmpty, .. ShowFindings.Of(snapshot), .. snapshot.Failures.Select(OfPart)];
        return
        [
            .. failingOutputs.Select(output => $"{output.Name}: {output.Fault!.Cause} {output.Fault.Cure}"),
            .. others.Where(finding => finding.Level == Severity.Fault).Select(finding => finding.FullText).Distinct(),
        ];
    }

    private static IReadOnlyList<Finding> OfInputs(BridgeSnapshot snapshot)
    {
        var outputs = snapshot.Outputs.Select(output => new CheckedOutput(output.Name, output.Plan.Map, output.LacksConsole));
        return InputCheck.Of(snapshot.Receiver, [.. outputs], snapshot.Plan.Config, snapshot.Network.Links, snapshot.Strays);
    }

    private static IEnumerable<Finding> OfDevice(DeviceSnapshot device, IReadOnlyList<Finding> predicted)
    {
        var outputs = device.Plan.Outputs;
        var firstOutput = outputs[0].Settings.Name;

        // Where the check has predicted a device's fault, it knows more of the cure than the device does.
        var wasPredicted = predicted.Any(finding =>
            finding is { Level: Severity.Fault, IsLoggedElsewhere: true, BlocksInput: false } && finding.Outputs.Contains(firstOutput)
        );
        if (device.Fault is { } fault && !wasPredicted)
        {
            var finding =
                device.Plan is PinsPlan
                    ? Finding.ForPinsFault(OutputTopic, fault)
                    : Finding.ForOutputFault(OutputTopic, firstOutput, fault);
            yield return finding.About(outputs) with
            {
                IsLoggedElsewhere = true,
            };
        }

        if (device.Warning is { } warning)
        {
            var message = $"The pixels may show wrong colours. {warning.Cause}";
            yield return new Finding(Severity.Warning, OutputTopic, message, warning.Cure).About(outputs);
        }
    }

    private static Finding OfPart(PartFailure failure)
    {
        var reason = Words.Printable(failure.Reason.TrimEnd('.'), longest: 300);
        var message = failure.IsOngoing
            ? $"An unexpected error has stopped {failure.Part.Name}, which is being tried again ({reason})."
            : $"An unexpected error stopped {failure.Part.Name} in the last ten minutes ({reason}).";
        var level = failure.IsOngoing && failure.Part.LightsNeedIt ? Severity.Fault : Severity.Warning;
        return new Finding(level, ServiceTopic, message, "If it keeps happening, restart the service. Please report it, with the log.")
        {
            IsLoggedElsewhere = true,
        };
    }
}
