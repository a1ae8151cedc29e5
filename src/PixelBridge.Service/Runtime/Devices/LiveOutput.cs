using PixelBridge.Output.Driving;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Service.Runtime.Devices;

/// <summary>An output that is running, or about to.</summary>
/// <param name="Plan">
/// The newest plan. An edit that does not change the output keeps its engine, which then has an older, equal plan.
/// </param>
internal sealed record LiveOutput(OutputPlan Plan, OutputEngine Engine, DeviceDriver Driver, FrameRateMeter Meter)
{
    public string Name => Plan.Settings.Name;

    /// <summary>
    /// Copies the colour bytes that the LEDs show. For a virtual output, they are what its emulated chips have latched.
    /// It takes no lock, so that a viewer can never hold up a frame. The copy may therefore be a mix of two frames.
    /// </summary>
    public byte[] CopyPixels()
    {
        var latched = Driver.Emulated?.Latched;
        return latched?.Length == Plan.PixelBytes ? [.. latched] : [.. Engine.Sent];
    }
}
