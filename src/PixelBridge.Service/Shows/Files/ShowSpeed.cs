using PixelBridge.Output.Planning;
using PixelBridge.Service.Config;
using PixelBridge.Service.Platform.Text;

namespace PixelBridge.Service.Shows.Files;

/// <summary>Says that a show has more frames a second than some outputs can be sent.</summary>
/// <param name="Message">It has the cause and the cure.</param>
/// <param name="Outputs">The names of the outputs that leave frames out.</param>
internal sealed record SpeedWarning(string Message, IReadOnlyList<string> Outputs);

/// <summary>Compares a show's frame rate with the rate at which the strings can be refreshed.</summary>
internal static class ShowSpeed
{
    /// <returns>Null if every output can show every frame.</returns>
    public static SpeedWarning? WarningFor(BridgePlan plan, Show show)
    {
        var showRate = 1000.0 / show.Header.StepMs;
        var slowOutputs = plan.Outputs.Where(output => output.RefreshRate < showRate).Select(output => output.Settings.Name).ToArray();
        if (slowOutputs.Length == 0)
        {
            return null;
        }

        var device = plan.Devices.MinBy(OwnRateOf)!;
        var rate = OwnRateOf(device);
        var slowerStepMs = (int)Math.Ceiling(1000 / rate);
        var isHeldByMaxFps = rate < device.TopFrameRate;
        var culprit = isHeldByMaxFps ? device.Outputs.First(output => output.Settings.MaxFps == rate) : LongestStringOf(device);
        var name = Words.Quote(culprit.Settings.Name, Limits.NameLength);

        // The rate is rounded down, so that a string of 39.96 is not said to manage 40.
        var shownRate = Math.Floor(rate * 10) / 10;
        var cause = isHeldByMaxFps
            ? $"\"maxFps\" holds output {name} to {rate:0.##}"
            : $"output {name} is so long that it can be refreshed only {shownRate:0.#} times a second";
        var cure = isHeldByMaxFps ? "Raise \"maxFps\"" : "Split the string between more outputs";
        var remake = show.IsRecording ? "record" : "render";
        var message =
            $"{ShowName.Quote(show.Name)} will skip frames: it has {showRate:0.#} frames a second, but {cause}."
            + $"{WhoElseWaits(plan, device)} {cure}, or {remake} the show with frames of {slowerStepMs} ms or longer.";
        return new SpeedWarning(message, slowOutputs);
    }

    /// <summary>The device's frame rate if it did not have to wait for any other device.</summary>
    private static double OwnRateOf(DevicePlan device) => Math.Min(device.TopFrameRate, device.MaxFps ?? double.MaxValue);

    private static OutputPlan LongestStringOf(DevicePlan device) =>
        device is PinsPlan pins ? pins.Outputs.MaxBy(output => pins.LaneOf(output).Bytes)! : device.Outputs[0];

    /// <returns>A sentence with a space before it, or nothing.</returns>
    private static string WhoElseWaits(BridgePlan plan, DevicePlan device)
    {
        // alignLatch makes the other devices wait for a long string, but not for a device's maxFps.
        var isHeldByLength = OwnRateOf(device) == device.TopFrameRate;
        if (plan.Config.AlignLatch && plan.Devices.Count > 1 && isHeldByLength)
        {
            return " With \"alignLatch\", every other output waits for it.";
        }

        return device.Outputs.Count > 1 ? " The other strings on the pins wait for it." : "";
    }
}
