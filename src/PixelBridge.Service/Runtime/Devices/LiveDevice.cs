using PixelBridge.Output.Driving;

namespace PixelBridge.Service.Runtime.Devices;

/// <summary>A device that is running, or about to.</summary>
internal sealed record LiveDevice(DeviceEngine Engine, DeviceDriver Driver, LiveOutput[] Outputs);
